package lsl

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
)

const maxConfig = 1 << 20 // bytes

// loadConfig reads the first of liblsl's configuration files that exists. One that
// LSLAPICFG names must exist, since it may be all that keeps queries off the network.
func loadConfig() (*Network, error) {
	if name := os.Getenv("LSLAPICFG"); name != "" {
		return readConfig(name)
	}
	const base = "lsl_api.cfg"
	home, _ := os.UserHomeDir() // If there is none, neither is there a file.
	for _, name := range []string{base, filepath.Join(home, "lsl_api", base), "/etc/lsl_api/" + base} {
		if n, err := readConfig(name); !errors.Is(err, fs.ErrNotExist) {
			return n, err
		}
	}
	return new(Network), nil
}

func readConfig(name string) (*Network, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, fmt.Errorf("lsl: the configuration: %w", err)
	}
	defer file.Close()
	n, err := parseConfig(file)
	if err != nil {
		return nil, fmt.Errorf("lsl: %s: %w", name, err)
	}
	return n, nil
}

// parseConfig reads an INI file, and passes over the keys that a Network lacks.
func parseConfig(r io.Reader) (*Network, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxConfig+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxConfig {
		return nil, errors.New("it is larger than 1 MiB")
	}
	text := strings.NewReplacer("\ufeff", "", "\r\n", "\n", "\r", "\n").Replace(string(data))
	n, section := new(Network), ""
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, ";")
		line = strings.TrimSpace(line)
		switch key, value, isPair := strings.Cut(line, "="); {
		case line == "" || line[0] == '#':
		case line[0] == '[' && line[len(line)-1] == ']':
			section = strings.TrimSpace(line[1 : len(line)-1])
		case !isPair:
			return nil, fmt.Errorf("line %d: %.40q is neither [section] nor key = value", i+1, line)
		case !n.set(strings.ToLower(section+"."+strings.TrimSpace(key)), strings.TrimSpace(value)):
			return nil, fmt.Errorf("line %d: %s cannot be %.40q", i+1, strings.TrimSpace(key), strings.TrimSpace(value))
		}
	}
	return n, nil
}

// set takes a setting, and reports whether its value is possible.
func (n *Network) set(key, value string) bool {
	port := func(dst *int) bool {
		v, err := strconv.ParseUint(value, 10, 16)
		*dst = int(v)
		return err == nil
	}
	switch key {
	case "ports.multicastport":
		return port(&n.DiscoveryPort)
	case "ports.baseport":
		return port(&n.BasePort)
	case "ports.portrange":
		return port(&n.PortRange)
	case "multicast.resolvescope":
		ttl, ok := map[string]int{"machine": 0, "link": 1, "site": 24, "organization": 32, "global": 255}[strings.ToLower(value)]
		n.Local, n.TTL = ttl == 0, ttl
		return ok
	case "lab.knownpeers":
		n.Peers = strings.FieldsFunc(value, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("{},", r) })
	case "lab.sessionid":
		n.Session = value
	}
	return true
}
