% One answer set for each minimal conflict.
%   in(I)  item I belongs to the conflict

% Generate
{ in(I) } :- member(_, I).

% Define
inside(W) :- witness(W), in(I) : member(W, I).
size(W, N) :- witness(W), N = #count { I : member(W, I) }.
holds_witness_of(N) :- inside(W), size(W, N).

% Test: the set holds a witness, and is no larger than any witness it holds.
:- not holds_witness_of(_).
:- holds_witness_of(N), #count { I : in(I) } > N.
