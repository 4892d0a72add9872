package main

import (
	"cmp"
	"context"
	"embed"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/cpu"
)

//go:embed timing/*.py
var scripts embed.FS

var errMissing = errors.New("a Debian package is missing")

// stage writes the scripts and the inputs to dir, as timing/worker.py expects.
func stage(dir string, inputs map[string]array) error {
	if err := os.CopyFS(dir, scripts); err != nil {
		return err
	}
	shapes := map[string][]int{}
	for name, a := range inputs {
		if shapes[name] = a.shape; a.shape == nil {
			shapes[name] = []int{len(a.data)}
		}
		data, err := binary.Append(nil, binary.LittleEndian, a.data)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name+".f64"), data, 0o600); err != nil {
			return err
		}
	}
	data, err := json.Marshal(shapes)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "inputs.json"), data, 0o600)
}

// blasKernels returns values of OPENBLAS_CORETYPE that are worth trying beside
// the library's own choice, which is a slow one on a processor newer than it is.
func blasKernels() (kernels []string) {
	x := &cpu.X86
	if x.HasAVX2 && x.HasFMA {
		kernels = append(kernels, "Haswell")
	}
	if x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL {
		kernels = append(kernels, "SkylakeX")
	}
	return kernels
}

// A peer is a running timing/worker.py, which documents the protocol.
type peer struct {
	cmd      *exec.Cmd
	requests io.WriteCloser
	replies  *json.Decoder
	forms    []string
}

type reply struct {
	Forms          []string
	Seconds        float64
	Missing, Error string
}

// findPythons returns the absolute paths of the named interpreters or, if there are
// no names, of the usual ones that exist.
func findPythons(names []string) (paths []string, err error) {
	const advice = "run: apt-get install python3"
	required := len(names) > 0
	if !required {
		names = []string{"/usr/bin/python3", "python3"}
		if prefix := os.Getenv("CONDA_PREFIX"); prefix != "" {
			names = append(names, filepath.Join(prefix, "bin", "python3"))
		}
	}
	for _, name := range names {
		path, err := exec.LookPath(name)
		if err == nil {
			path, err = filepath.Abs(path)
		}
		if err != nil && required {
			return nil, fmt.Errorf("found no %s; name another interpreter, or %s", name, advice)
		}
		if err == nil && !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	if len(paths) == 0 {
		return nil, errors.New("found no python3; " + advice)
	}
	return paths, nil
}

// startPeers starts the peer's half of w in each interpreter that has the packages
// for it. The caller must close the peers, even after an error.
func startPeers(ctx context.Context, pythons []string, dir string, w workload, stderr io.Writer) (peers []*peer, err error) {
	kernels := []string{""}
	if w.blas {
		kernels = append(kernels, blasKernels()...)
	}
	var missing error
	for _, python := range pythons {
		for _, kernel := range kernels {
			cmd := exec.CommandContext(ctx, python, "-B", filepath.Join("timing", "worker.py"), w.module, w.name)
			cmd.Dir, cmd.Env, cmd.Stderr = dir, environment(kernel), stderr
			p, err := startPeer(cmd)
			if errors.Is(err, errMissing) {
				missing = cmp.Or(missing, err)
				break
			}
			if err != nil {
				return peers, err
			}
			peers = append(peers, p)
		}
	}
	if len(peers) == 0 {
		return nil, missing
	}
	return peers, nil
}

// environment holds the peer to one thread, and drops inherited settings that
// could slow OpenBLAS.
func environment(kernel string) []string {
	env := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	if kernel != "" {
		env = append(env, "OPENBLAS_CORETYPE="+kernel)
	}
	return append(env, "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "MKL_NUM_THREADS=1")
}

func startPeer(cmd *exec.Cmd) (*peer, error) {
	requests, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	replies, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &peer{cmd: cmd, requests: requests, replies: json.NewDecoder(replies)}
	r, err := p.receive()
	if err == nil && len(r.Forms) == 0 {
		err = errors.New("the peer offers no form")
	}
	if err != nil {
		p.close()
		return nil, err
	}
	p.forms = r.Forms
	return p, nil
}

// close ends the process, which by now has said all that matters.
func (p *peer) close() {
	_ = p.cmd.Process.Kill()
	_ = p.cmd.Wait()
}

func (p *peer) receive() (r reply, err error) {
	switch err := p.replies.Decode(&r); {
	case err != nil:
		return r, fmt.Errorf("no answer from %s: %w", p.cmd.Path, err)
	case r.Missing != "":
		return r, fmt.Errorf("%w for %s; run: apt-get install %s", errMissing, p.cmd.Path, r.Missing)
	case r.Error != "":
		return r, fmt.Errorf("the peer failed: %s", strings.TrimSpace(r.Error))
	}
	return r, nil
}

func (p *peer) ask(form, calls int) (reply, error) {
	if _, err := fmt.Fprintln(p.requests, form, calls); err != nil {
		return reply{}, fmt.Errorf("%s has stopped: %w", p.cmd.Path, err)
	}
	return p.receive()
}

func (p *peer) contenders() (all []*contender) {
	for form, name := range p.forms {
		all = append(all, &contender{
			name: name,
			run: func(calls int) (time.Duration, error) {
				r, err := p.ask(form, calls)
				return time.Duration(r.Seconds * float64(time.Second)), err
			},
			result: func() ([]float64, error) {
				if _, err := p.ask(form, 0); err != nil {
					return nil, err
				}
				data, err := os.ReadFile(filepath.Join(p.cmd.Dir, "result.out"))
				values := make([]float64, len(data)/8)
				for i := range values {
					values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
				}
				return values, err
			},
		})
	}
	return all
}
