% One answer set for each minimal conflict.
%   in(I)  item I belongs to the conflict

% Generate
{ in(I) } :- endogenous(I).

% Define: the conflict alone, and the conflict without one of its items.
world(without(I)) :- endogenous(I).
world(conflict).
gone(W, I) :- world(W), endogenous(I), not in(I).
gone(without(I), I) :- endogenous(I).

% Test
:- not violated(conflict).
:- in(I), violated(without(I)).
