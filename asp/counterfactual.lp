% cause(I)  I is a counterfactual cause once the other changes are made

% Generate: at most one change is singled out.
{ cause(I) : change(I) } 1.

% Test: without that change, the violation remains.
world(contingency).
changed(contingency, I) :- change(I), not cause(I).
:- cause(_), not violated(contingency).
