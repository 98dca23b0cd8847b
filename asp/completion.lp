% The items are gone through in an order that respects the priorities, keeping each one that fits.
%   ready(I)     everything preferred to I has been dealt with
%   accepted(I)  I has been dealt with and is kept
%   done(I)      I has been dealt with

% Define: answer sets allow no circular support, so some order produces these atoms.
ready(I) :- member(_, I), done(J) : prefer(J, I).
accepted(I) :- ready(I), not del(I).
done(I) :- accepted(I).
done(I) :- ready(I), del(I), member(W, I), accepted(J) : member(W, J), J != I.

% Test
:- member(_, I), not done(I).
