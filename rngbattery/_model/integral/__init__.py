"""An integral as an estimator sees it, and the estimate that it returns."""
