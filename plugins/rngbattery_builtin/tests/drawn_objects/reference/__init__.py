"""Draws beside those of a reference: the test, and its comparisons of two samples.

If both samples follow one law, then given their pooled values, the draws under test are a random
choice among them. Cells, directions and scores are therefore made from the pooled values alone, and
every count is hypergeometric. That puts the reference's own sampling error in the null law.
"""
