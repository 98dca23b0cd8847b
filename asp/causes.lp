% Each answer set holds one actual cause with one of its minimal contingency sets.
%   cause(Id)        the cause
%   contingency(Id)  a member of its contingency set
% With  -c tuple='"ID"'  only that tuple is tried, and the optimum is 1/responsibility.
#const tuple = any.
#defined del/1. #defined ins/1. #defined weight/2.
change(I) :- del(I).
change(I) :- ins(I).

% Generate: single out one change. The repair is minimal, so that item is counterfactual.
1 { chosen(I) : change(I) } 1.
#defined cause/1.
:- cause(I), not chosen(I).

% Test
:- chosen(I), tuple != any, not id(I, tuple).

% Objective
:~ change(I), tuple != any, counted(I, K), weight(I, W). [W, K]
:~ change(I), tuple != any, counted(I, K), not weight(I, _). [1, K]

% Show
#show.
#show cause(Id) : chosen(I), id(I, Id).
#show contingency(Id) : change(I), not chosen(I), id(I, Id).
