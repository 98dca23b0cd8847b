% Each answer set holds one actual cause with one of its minimal contingency sets.
%   cause(Id)        the cause
%   contingency(Id)  a member of its contingency set
% With  -c tuple='"ID"'  only that tuple is tried, and the optimum is 1/responsibility.
#const tuple = any.

% Generate: single out one deleted item. The repair is minimal, so that item is counterfactual.
1 { chosen(I) : del(I) } 1.

% Test
:- chosen(I), tuple != any, not id(I, tuple).

% Objective
:~ del(I), tuple != any, counted(I, K). [1, K]

% Show
#show.
#show cause(Id) : chosen(I), id(I, Id).
#show contingency(Id) : del(I), not chosen(I), id(I, Id).
