% weight(I, W)  changing item I costs W, and 1 where there is no such fact
#defined del/1. #defined ins/1. #defined weight/2.
change(I) :- del(I).
change(I) :- ins(I).

% Objective: change as little as possible. The optimal answer sets are the C-repairs.
:~ change(I), weight(I, W). [W, I]
:~ change(I), not weight(I, _). [1, I]
