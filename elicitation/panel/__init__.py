"""The panel's arithmetic: scores, Delphi statistics, top-down answers and the review by simulation."""
