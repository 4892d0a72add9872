package emotiv

import (
	"crypto/aes"
	"crypto/cipher"
	"fmt"
	"strings"
)

// patterns give the keys. The letter a stands for the last character of the serial
// number, b for the one before it, and so on to d. Every other byte is itself.
var patterns = []struct {
	key  string
	mask byte // laid over each byte of a report before it is decrypted
}{
	{key: "a\x00b\x54c\x10d\x42a\x00b\x48c\x00d\x50"}, // EPOC
	{key: "a\x00b\x48a\x00b\x54c\x10d\x42c\x00d\x50"}, // EPOC, research edition
	{key: "abbcccbdadbbddba"},                         // EPOC+ in 16-bit mode
	{key: "a\x00b\x15c\x00d\x0cc\x00b\x44a\x00b\x58"}, // EPOC+ in 14-bit mode
	{key: "babacdcddcdcabab"},                         // EPOC+, premium edition
	{key: "abddbabdadcbabbc", mask: 0x55},             // EPOC X
}

// A key decrypts reports. The zero value leaves them as they are.
type key struct {
	block cipher.Block
	mask  byte
}

// keys returns every key that a dongle with the given serial number may use, and
// then none at all.
func keys(serial string) ([]key, error) {
	if serial == "" {
		return []key{{}}, nil
	}
	serial = strings.TrimSpace(serial)
	if len(serial) < 4 || strings.ContainsFunc(serial, func(r rune) bool { return r < ' ' || r > '~' }) {
		return nil, fmt.Errorf("emotiv: %q is not a serial number, nor its last four characters", serial)
	}
	var all []key
	for _, p := range patterns {
		k := []byte(p.key)
		for i, c := range k {
			if c >= 'a' && c <= 'd' {
				k[i] = serial[len(serial)-1-int(c-'a')]
			}
		}
		block, err := aes.NewCipher(k)
		if err != nil {
			return nil, fmt.Errorf("emotiv: %w", err)
		}
		all = append(all, key{block, p.mask})
	}
	return append(all, key{}), nil
}

// decrypt decrypts the two blocks of a report, each by itself.
func (k key) decrypt(r *report) {
	if k.block == nil {
		return
	}
	if k.mask != 0 {
		for i := range r {
			r[i] ^= k.mask
		}
	}
	k.block.Decrypt(r[:aes.BlockSize], r[:aes.BlockSize])
	k.block.Decrypt(r[aes.BlockSize:], r[aes.BlockSize:])
}
