% ab(C)  component C is abnormal

% Generate
{ ab(C) } :- component(C).
del(C) :- ab(C).
