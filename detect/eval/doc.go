// Package eval measures classifiers and detectors, and splits data so that the
// measurement is honest.
//
// A [Confusion] counts decisions by class and gives the usual figures. [States]
// scores a stream of state events against labelled spans, [Match] pairs momentary
// events with their labels, and [Overlap] compares detected periods with marked ones.
// [ROC] judges scores at every threshold.
//
// Windows that are close in time resemble each other whatever their class, so a
// split that deals them out at random tests memory, not learning. [BySubject] and
// [ByBlock] do not leak in this way. [Shuffled] and [Resubstitution] do, and are
// here to repeat published experiments; [Stratified] is for independent rows. Whatever is fitted, scaling and the choice
// of features included, must be fitted on the training rows of each [Fold] alone.
// [CrossValidate], [CrossPredict] and [GridSearch] run the folds.
//
// A ratio with nothing to count, such as the sensitivity for a class that never
// occurs, is NaN.
package eval
