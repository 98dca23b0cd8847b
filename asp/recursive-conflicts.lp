% in(I)  item I belongs to the conflict

% Generate
{ in(I) } :- endogenous(I).

% Test: these items alone, with the exogenous tuples, violate a constraint.
world(conflict).
gone(conflict, I) :- endogenous(I), not in(I).
:- not violated(conflict).

% Objective
:~ in(I). [1, I]
#project in/1.
