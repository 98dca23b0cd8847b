% fact(W, F)      F is a fact of a named atom's predicate in world W
% named(F)        F is one of the named atoms
% side_effect(F)  the update changes the truth of another such fact
% weight(I, N)    changing item I costs N, and 1 where there is no such fact
#defined fact/2. #defined weight/2.

% Define: nothing is changed in the world before.
world(before).
side_effect(F) :- fact(before, F), not fact(repair, F), not named(F).
side_effect(F) :- fact(repair, F), not fact(before, F), not named(F).

% Objective: the one at the higher level comes first.
:~ side_effect(F), level(side_effects, L). [1@L, F]
:~ change(I), weight(I, N), level(size, L). [N@L, I]
:~ change(I), not weight(I, _), level(size, L). [1@L, I]
