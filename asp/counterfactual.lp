% cause(I)  I is a counterfactual cause once the other deleted items are gone

% Generate: at most one deleted item is singled out.
{ cause(I) : del(I) } 1.

% Test: without its deletion, the violation remains.
world(contingency).
gone(contingency, I) :- del(I), not cause(I).
:- cause(_), not violated(contingency).
