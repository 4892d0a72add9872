package main

import (
	"context"
	"encoding/json"
	"regexp"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/evidence"
	"github.com/vigil/vigil/mlp"
)

// examples are the rows for a network.
type examples struct {
	x []float64
	y []int
}

func (e *examples) add(x []evidence.Fixed, y int) { e.x, e.y = evidence.Widen(e.x, x), append(e.y, y) }

func (e *examples) matrix() *mat.Dense { return mat.NewDense(len(e.y), len(e.x)/len(e.y), e.x) }

// train adds a network to an ensemble.
func (e *examples) train(ctx context.Context, to *evidence.Ensemble, s mlp.Settings) error {
	s.Seed = uint64(len(*to))
	s.Activation, s.BatchSize, s.LearningRate, s.Anneal = mlp.ReLU, 128, 0.003, true
	net, err := mlp.TrainClassifier(ctx, e.matrix(), e.y, s)
	if err != nil {
		return err
	}
	*to = append(*to, net)
	return shorten(net)
}

// shorten rounds the weights of a network to what its file will hold.
func shorten(net any) error {
	data, err := json.Marshal(net)
	if err != nil {
		return err
	}
	return json.Unmarshal(round(data), net)
}

var decimal = regexp.MustCompile(`\d+\.\d{6,}(e-\d+)?`)

// round keeps five decimals of the numbers in JSON, which makes a file small.
func round(data []byte) []byte {
	return decimal.ReplaceAllFunc(data, func(number []byte) []byte {
		v, _ := strconv.ParseFloat(string(number), 64) // the pattern admits only numbers
		return strconv.AppendFloat(nil, v, 'f', 5, 64)
	})
}
