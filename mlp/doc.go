// Package mlp trains multilayer perceptrons by backpropagation.
//
// [TrainClassifier] and [TrainRegressor] take a matrix with one sample a row.
// The zero [Settings] give one hidden layer of 32 tanh units, trained by Adam on
// standardised columns. Training runs on the calling goroutine, and on a given
// kind of processor the same input and settings give the same model.
//
// The network of the textbooks, with sigmoid units throughout and steepest
// descent on the squared error, is
//
//	mlp.Settings{
//		Hidden:       []int{8},
//		Activation:   mlp.Sigmoid,
//		Output:       mlp.Sigmoid,
//		Loss:         mlp.SquaredError,
//		Optimizer:    mlp.SteepestDescent,
//		LearningRate: 0.2,
//		BatchSize:    mlp.FullBatch,
//		Epochs:       5000,
//	}
//
// A model takes rows, and gives values, in the units it was trained on: the
// scaling is folded into its first and last layers. Models are immutable, safe
// for concurrent use, and saved exactly by encoding/json.
//
// A layer has at most 4096 units, and a network at most 64 layers and 2²⁴
// weights.
package mlp
