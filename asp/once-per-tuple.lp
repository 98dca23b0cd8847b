% Objective: touch as few tuples as possible, however many cells change in each.
:~ del(cell(T, C)). [1, T]
