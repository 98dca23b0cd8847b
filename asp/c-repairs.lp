% Objective: change as little as possible. The optimal answer sets are the C-repairs.
:~ del(I). [1, I]
