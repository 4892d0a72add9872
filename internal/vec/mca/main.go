// Mca estimates the cycles that the kernels of vec take on an ARM processor, with NEON
// and as compiled Go, on a machine that has no such processor.
//
// Usage, in the repository:
//
//	apt-get install qemu-user llvm-19
//	go run ./internal/vec/mca [-llvm suffix] [-cpu names]
//
// It builds itself for arm64, with and without assembly, and runs each kernel once
// under qemu-aarch64, which logs every instruction. llvm-mca then schedules that
// sequence on its model of the processor, so the figure covers the inner loop and its
// share of the rest. The model has no cache misses and no mispredicted branches:
// these are estimates, not timings.
package main

import (
	"bufio"
	"bytes"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

var (
	llvm  = flag.String("llvm", "-19", "the `suffix` of llvm-mca and llvm-objdump")
	cpus  = flag.String("cpu", "cortex-a76,neoverse-n1", "LLVM's `names` of the processors")
	guest = flag.Bool("guest", false, "run the kernels, as the program does under qemu")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *guest {
		for _, k := range kernels() {
			boundary()
			k.run()
			boundary()
		}
		return
	}
	if err := report(context.Background()); err != nil {
		log.Fatal("mca: ", err)
	}
}

// boundary marks the start and the end of a kernel in the log.
//
//go:noinline
func boundary() {}

// report prints a Markdown table of cycles for each unit of work.
func report(ctx context.Context) error {
	portable, err := trace(ctx, "noasm")
	if err != nil {
		return err
	}
	neon, err := trace(ctx, "")
	if err != nil {
		return err
	}
	models := strings.Split(*cpus, ",")
	fmt.Print("| Kernel | Cycles for |")
	for _, cpu := range models {
		fmt.Printf(" Go, %s | NEON | Ratio |", cpu)
	}
	fmt.Printf("\n|---|---|%s\n", strings.Repeat("---|", 3*len(models)))
	for i, k := range kernels() {
		fmt.Printf("| %s | %s |", k.name, k.unit)
		for _, cpu := range models {
			var each [2]float64
			for side, code := range [][]byte{portable[i], neon[i]} {
				if each[side], err = cycles(ctx, cpu, code); err != nil {
					return err
				}
			}
			fmt.Printf(" %.3g | %.3g | %.1f |", each[0]/float64(k.count), each[1]/float64(k.count), each[0]/each[1])
		}
		fmt.Println()
	}
	return nil
}

func output(ctx context.Context, stdin []byte, env []string, name string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stdin, cmd.Stderr, cmd.Env = bytes.NewReader(stdin), &stderr, append(os.Environ(), env...)
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%.1000s", name, err, &stderr)
	}
	return out, nil
}

// trace returns the instructions that each kernel executes in a build with the tags.
func trace(ctx context.Context, tags string) ([][]byte, error) {
	dir, err := os.MkdirTemp("", "vigil-mca-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // The results are in memory by then.
	program, logFile := filepath.Join(dir, "guest"), filepath.Join(dir, "log")
	build := []string{"build", "-tags", tags, "-o", program, "github.com/vigil/vigil/internal/vec/mca"}
	if _, err := output(ctx, nil, []string{"GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0"}, "go", build...); err != nil {
		return nil, err
	}
	listing, err := output(ctx, nil, nil, "llvm-objdump"+*llvm, "-d", "--no-show-raw-insn", program)
	if err != nil {
		return nil, err
	}
	code, ranges, mark := disassembly(listing)
	_, err = output(ctx, nil, []string{"QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1", "GODEBUG=asyncpreemptoff=1"},
		"qemu-aarch64", "-d", "exec,nochain", "-dfilter", strings.Join(ranges, ","), "-D", logFile, program, "-guest")
	if err != nil {
		return nil, err
	}
	steps, err := os.ReadFile(logFile)
	if err != nil {
		return nil, err
	}
	parts := [][]byte{nil} // between boundaries, so that the odd ones are the kernels
	for _, m := range regexp.MustCompile(`\[\w+/(\w+)/`).FindAllSubmatch(steps, -1) {
		if pc := hex(string(m[1])); pc == mark {
			parts = append(parts, nil)
		} else {
			parts[len(parts)-1] = append(parts[len(parts)-1], code[pc]...)
		}
	}
	if want := 2*len(kernels()) + 1; len(parts) != want {
		return nil, fmt.Errorf("the log of qemu has %d parts, not %d", len(parts), want)
	}
	var traces [][]byte
	for i := 1; i < len(parts); i += 2 {
		traces = append(traces, parts[i])
	}
	return traces, nil
}

func hex(s string) uint64 {
	v, _ := strconv.ParseUint(s, 16, 64) // The patterns match only digits.
	return v
}

// disassembly returns the instructions of vec and of what it calls, by address and in
// a form that llvm-mca reads; their ranges, for qemu; and the address of boundary.
func disassembly(listing []byte) (code map[uint64]string, ranges []string, mark uint64) {
	var (
		symbol      = regexp.MustCompile(`^([0-9a-f]+) <(.*)>:$`)
		traced      = regexp.MustCompile(`/vec\.|^main\.(boundary|kernels\.)|^math\.|^runtime\.mem(move|clr)`)
		instruction = regexp.MustCompile(`^ *([0-9a-f]+):\s+(.*)`)
		target      = regexp.MustCompile(`0x[0-9a-f]+ <.*`)
		// llvm-mca would charge a call a hundred cycles for the work that follows it.
		calls = strings.NewReplacer("bl\t", "b\t", "blr\t", "br\t")
	)
	code = map[uint64]string{}
	var start uint64 // of the function being read, if it is traced
	for lines := bufio.NewScanner(bytes.NewReader(listing)); lines.Scan(); {
		if m := symbol.FindStringSubmatch(lines.Text()); m != nil {
			if start != 0 {
				ranges = append(ranges, fmt.Sprintf("%#x..%#x", start, hex(m[1])-1))
			}
			if start = 0; traced.MatchString(m[2]) {
				start = hex(m[1])
			}
			if m[2] == "main.boundary" {
				mark = start
			}
		} else if start != 0 {
			if m := instruction.FindStringSubmatch(lines.Text()); m != nil {
				code[hex(m[1])] = calls.Replace(target.ReplaceAllString(m[2], "elsewhere")) + "\n"
			}
		}
	}
	if start != 0 {
		ranges = append(ranges, fmt.Sprintf("%#x+0x10000", start))
	}
	return code, ranges, mark
}

// cycles returns what llvm-mca makes of one pass through the instructions.
func cycles(ctx context.Context, cpu string, code []byte) (float64, error) {
	out, err := output(ctx, code, nil, "llvm-mca"+*llvm, "-mtriple=aarch64", "-mcpu="+cpu, "-iterations=1", "-all-views=false", "-summary-view")
	if err != nil {
		return 0, err
	}
	m := regexp.MustCompile(`Total Cycles: +(\d+)`).FindSubmatch(out)
	if m == nil {
		return 0, fmt.Errorf("llvm-mca gave no total: %.200s", out)
	}
	return strconv.ParseFloat(string(m[1]), 64)
}
