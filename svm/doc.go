// Package svm trains and runs support vector machines: C-SVC and ν-SVC for
// classification, ε-SVR and ν-SVR for regression and the one-class SVM for outliers,
// with linear, polynomial, RBF and sigmoid kernels.
//
// [TrainClassifier], [TrainRegressor] and [TrainOneClass] take one sample a row and
// [Settings] whose zero value is usable. They solve the problems that LIBSVM does,
// to the same stopping rule, with one solver: sequential minimal optimisation (SMO)
// with second-order pair selection, shrinking and a bounded cache. The same input
// gives the same model, whatever the cache and the number of workers. Training always
// ends, and the model's [Report] says whether it converged.
//
// With a [Linear] kernel, C-SVC and ε-SVR are first solved on the weights of the
// plane, by an augmented Lagrangian method that takes some tens of Newton steps
// whatever C is. SMO starts from that solution and applies its own stopping test, so
// the optimum is the same: unlike LIBLINEAR's, the bias is not penalised. Fewer rows
// than features, and the ν forms, are left to SMO alone.
//
// Models are immutable, save exactly as JSON, and predict without allocating.
// Beyond 256 features or 10 classes they draw working memory from a pool, which
// allocates only when it is empty. A linear model is one dot product for each pair
// of classes, however many support vectors it had.
//
// # Differences from LIBSVM
//
//   - Features are standardised unless [Settings.Unscaled] is set, and the model
//     carries the scaling.
//   - Classes are sorted, and a decision value is positive for the greater label,
//     as in scikit-learn for two classes. The order of the rows has no say.
//   - Everything is in double precision, the cache included.
//   - Probabilities belong to a type of their own, [Calibrated], whose label is
//     always its likeliest class.
//   - A setting that [Settings.Nu] replaces is refused, not ignored, and so is a ν
//     that leaves two classes no margin.
//
// [ReadClassifier], [ReadRegressor], [ReadOneClass] and the WriteLIBSVM methods
// exchange models with LIBSVM, and [ReadData] and [WriteData] exchange data.
//
// # Smaller models
//
// [Classifier.Reduce] keeps a share of the support vectors and fits their weights
// anew. BenchmarkReduce measures the cost on simulated data, overlapping normal
// classes, with 2,000 training rows and 10,000 new ones:
//
//	                                accuracy with a share of
//	classes  features  vectors      1      0.3    0.1    0.03
//	2        12        595          0.912  0.912  0.912  0.906
//	6        51        1806         0.719  0.723  0.726  0.696
//
// Classes that overlap have many redundant vectors. Expect a greater cost where a
// model has few to begin with, and measure it on your own held-out rows.
//
// # Memory
//
// Training needs [Settings.CacheBytes] at most for kernel values, two copies of
// the rows and some twenty-five numbers a row. Each further worker needs a copy of
// the rows of its two classes. ν-SVR has two variables for each row, and so needs a
// third copy and twice the numbers. Newton's method keeps a square matrix and a
// triangle whose side is the number of features.
package svm
