% Objective: touch as few tuples as possible, however many cells change in each.
#defined weight/2.
:~ del(cell(T, C)), weight(cell(T, C), W). [W, T]
:~ del(cell(T, C)), not weight(cell(T, C), _). [1, T]
