% witness(W)    W is a set of items that violates a constraint
% member(W, I)  item I belongs to W

% Generate: a disjunction has only minimal models, so these are the minimal hitting sets.
del(I) : member(W, I) :- witness(W).
