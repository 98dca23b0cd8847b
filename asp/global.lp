% By saturation: every rival database must fail to improve on the repair.
%   with(I), without(I)  the rival has, or lacks, item I
%   no_gain(I)           the rival does not restore I
%   fails                the rival is no global improvement

% Generate
item(I) :- member(_, I).
with(I) ; without(I) :- item(I).

% Define: it is inconsistent, restores nothing, or loses an item without restoring a better one.
no_gain(I) :- without(I).
no_gain(I) :- item(I), not del(I).
fails :- witness(W), with(I) : member(W, I).
fails :- no_gain(I) : item(I).
fails :- without(I), not del(I), no_gain(J) : prefer(J, I).

% Saturate: a rival that does not fail would be a smaller model than this one.
with(I) :- fails, item(I).
without(I) :- fails, item(I).
:- not fails.
