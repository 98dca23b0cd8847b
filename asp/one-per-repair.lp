% Answer sets with the same changes are one repair. This must stay out of a program whose consequences are wanted:
% clingo would compute them for the changes only.
#project del/1.
#project ins/1.
