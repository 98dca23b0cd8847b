% Recursive views are evaluated in several versions of the database at once.
%   world(W)     W names a version
%   gone(W, I)   item I is missing from W
%   violated(W)  some constraint is violated in W

% Define: the repaired database lacks what is deleted.
world(repair).
gone(repair, I) :- del(I).

% Test: it is consistent.
:- violated(repair).
