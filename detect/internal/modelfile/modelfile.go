// Package modelfile is the envelope of every detector's saved model: versioned
// JSON that names its method, is exact on a round trip, and is replaced atomically.
package modelfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/atomicfile"
	"github.com/vigil/vigil/internal/strictjson"
)

// MaxSize is the size in bytes of the largest model file.
const MaxSize = 256 << 20

const format = "vigil-model"

// A Header is what every model says of itself.
type Header struct {
	Method  string       `json:"method"`
	Version int          `json:"version"`         // of the method's own layout, from 1
	Rate    float64      `json:"rate"`            // in Hz, to which leads are resampled
	Roles   detect.Roles `json:"roles,omitempty"` // the channels that it was trained on
}

type envelope[T any] struct {
	Format string `json:"format"`
	Header
	Model T `json:"model"`
}

// Marshal returns the JSON of a model with the given header, roles and body.
func Marshal(h Header, roles detect.Roles, body any) ([]byte, error) {
	if reflect.ValueOf(body).IsZero() {
		return nil, fmt.Errorf("%s: the model is empty", h.Method)
	}
	h.Roles = roles
	data, err := json.Marshal(envelope[any]{format, h, body})
	if foreign, ok := errors.AsType[foreignError](err); ok {
		err = foreign // without the path through the encoders
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", h.Method, err)
	}
	return data, nil
}

// Unmarshal reads the model in data into body. It must be of the method of
// want, of its rate unless that is zero, and of its version or an earlier one. The
// caller validates the body, and adds its package's name to errors.
func Unmarshal(data []byte, want Header, body any) (Header, error) {
	var e envelope[json.RawMessage]
	err := json.Unmarshal(data, &e)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return Header{}, fmt.Errorf("not a model, or one cut short: %w at byte %d", err, syntax.Offset)
	}
	switch {
	case e.Format != format:
		return Header{}, errors.New("not a vigil model")
	case err != nil:
		return Header{}, fmt.Errorf("damaged model: %w", err)
	case e.Method != want.Method:
		return Header{}, fmt.Errorf("the model is for method %.24q, not %s", e.Method, want.Method)
	case e.Version < 1 || e.Version > want.Version:
		return Header{}, fmt.Errorf("the model has version %d, and this vigil reads up to %d", e.Version, want.Version)
	case want.Rate != 0 && e.Rate != want.Rate:
		return Header{}, fmt.Errorf("damaged model: its rate is %g Hz rather than %g", e.Rate, want.Rate)
	}
	if err := strictjson.Unmarshal(e.Model, body); err != nil {
		return Header{}, fmt.Errorf("damaged model: %w", err)
	}
	return e.Header, nil
}

// Save replaces the named file with the model.
func Save(name string, m json.Marshaler) error {
	data, err := m.MarshalJSON()
	if err != nil {
		return err
	}
	if len(data) >= MaxSize {
		return fmt.Errorf("%s: the model takes %d MiB, and the limit is %d", name, len(data)>>20, MaxSize>>20)
	}
	return atomicfile.Write(name, append(data, '\n'))
}

// Read returns the content of the named file, unless it is too large for a model.
func Read(name string) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, MaxSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxSize {
		return nil, fmt.Errorf("%s: not a model: larger than %d MiB", name, MaxSize>>20)
	}
	return data, nil
}

// Load returns the model in the named file.
func Load[M any, P interface {
	*M
	json.Unmarshaler
}](name string) (*M, error) {
	data, err := Read(name)
	if err != nil {
		return nil, err
	}
	m := new(M)
	if err := P(m).UnmarshalJSON(data); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return m, nil
}
