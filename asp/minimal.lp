% Test: undoing any one deletion brings a violation back, so the repair is subset-minimal.
world(undo(I)) :- endogenous(I).
gone(undo(I), J) :- del(J), endogenous(I), I != J.
:- del(I), not violated(undo(I)).
