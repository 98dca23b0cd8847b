% prefer(I, J)  keep I rather than J
% excused(I)    restoring I would clash with items that are not all worse than I
#defined prefer/2.

% Define
outranks(W, I) :- member(W, I), member(W, J), prefer(I, J).
excused(I) :- member(W, I), not outranks(W, I), not del(J) : member(W, J), J != I.

% Test: no deleted item can come back at the cost of worse ones only.
:- del(I), not excused(I).
