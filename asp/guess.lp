% Generate: any endogenous item may be deleted, and any candidate inserted.
{ del(I) } :- endogenous(I).
{ ins(I) } :- candidate(I).
