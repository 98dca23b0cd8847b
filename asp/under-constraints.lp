% cause(I)  I is a cause under the constraints, and the other changes are its contingency set
% holds(W)  the query's answer holds in world W
#defined holds/1.

% Generate: one change is singled out.
1 { cause(I) : change(I) } 1.
world(contingency).
changed(contingency, I) :- change(I), not cause(I).

% Test: the constraints hold both with and without that change, and only it ends the answer.
:- violated(contingency).
:- not holds(contingency).
:- holds(repair).
