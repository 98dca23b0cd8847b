% Rules are evaluated in several versions of the database at once.
%   change(I)      item I is deleted, del(I), or inserted, ins(I)
%   world(W)       W names a version
%   changed(W, I)  item I is changed in W
%   gone(W, I)     item I is missing from W
%   violated(W)    some constraint is violated in W
#defined del/1. #defined ins/1. #defined candidate/1. #defined violated/1.

% Define: the repaired database lacks what is deleted, and the candidates that are not inserted.
change(I) :- del(I).
change(I) :- ins(I).
world(repair).
changed(repair, I) :- change(I).
gone(W, I) :- changed(W, I), not candidate(I).
gone(W, I) :- candidate(I), world(W), not changed(W, I).

% Test: it is consistent.
:- violated(repair).
