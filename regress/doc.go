// Package regress fits linear models and measures how well estimates agree with
// a reference.
//
// [FitLine] fits a straight line, [TrainRegressor] multiple and ridge least
// squares, [TrainClassifier] logistic regression for two or more classes, and
// [TrainLDA] linear discriminant analysis with shrinkage.
// A matrix holds one sample a row. Coefficients are always given in the units
// of the input, with any standardisation folded in, so a model can be read, or
// applied by hand. Models are immutable, safe for concurrent use, and saved
// exactly by encoding/json.
//
// [MSE], [R2], [SquaredCorrelation] and [BlandAltman] compare estimates with
// the truth; [PooledTTest] and [WelchTTest] compare the means of two groups.
//
// Empty input, lengths that differ and values that are not finite are errors
// that name the row and column.
package regress
