package eeglab

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/vigil/vigil/device/internal/frames"
)

// A MAT-file is a header and a run of elements, each a type, a size and padded content. An
// array is an element that holds further ones: its class, dimensions, name and content.
const (
	headerSize = 128

	typeMatrix     = 14
	typeCompressed = 15
	typeUTF8       = 16

	classStruct  = 2
	classChar    = 4
	classDouble  = 6
	classUint64  = 15
	flagComplex  = 0x800
	maxVariable  = 1 << 31
	maxText      = 256     // in characters
	maxFieldList = 1 << 20 // in bytes
	maxFields    = 1 << 25 // over all the elements of a struct array
)

// numbers are the types of element that hold numbers or wide characters.
var numbers = map[uint32]frames.Number{
	1: {Kind: frames.Int, Size: 1}, 2: {Kind: frames.Uint, Size: 1}, 3: {Kind: frames.Int, Size: 2}, 4: {Kind: frames.Uint, Size: 2},
	5: {Kind: frames.Int, Size: 4}, 6: {Kind: frames.Uint, Size: 4}, 7: {Kind: frames.Float, Size: 4}, 9: {Kind: frames.Float, Size: 8},
	12: {Kind: frames.Int, Size: 8}, 13: {Kind: frames.Uint, Size: 8},
	typeUTF8: {Kind: frames.Uint, Size: 1}, 17: {Kind: frames.Uint, Size: 2}, 18: {Kind: frames.Uint, Size: 4},
}

var (
	magic = regexp.MustCompile(`^MATLAB \d\.\d+ MAT-file`)

	errCut       = errors.New("the file is cut short")
	errMalformed = errors.New("the file is damaged")
)

// Match reports whether head is the start of a MAT-file, of any version and content.
func Match(head []byte) bool { return magic.Match(head) }

// A variable is a stream of the elements of one array at the top of a file. Its first error
// sticks, and makes all that is read afterwards empty.
type variable struct {
	in        *bufio.Reader
	bigEndian bool
	offset    int64 // in the stream
	err       error
	buf       []byte
}

// openVariable starts on the element at the start of r, and returns its size in the file.
func openVariable(r io.Reader, bigEndian bool) (v *variable, size int64) {
	v = &variable{bigEndian: bigEndian}
	var tag [8]byte
	if _, err := io.ReadFull(r, tag[:]); err != nil {
		v.fail(err)
		return v, 0
	}
	size = int64(v.uint32(tag[4:]))
	body := io.LimitReader(r, size)
	if v.uint32(tag[:]) != typeCompressed {
		v.in = bufio.NewReader(io.MultiReader(bytes.NewReader(tag[:]), body))
	} else if z, err := zlib.NewReader(body); err != nil {
		v.fail(err)
	} else {
		v.in = bufio.NewReader(z)
	}
	return v, size + int64(len(tag))
}

func (v *variable) fail(err error) {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errCut
	}
	if v.err == nil {
		v.err = err
	}
}

func (v *variable) uint32(b []byte) uint32 {
	if v.bigEndian {
		return binary.BigEndian.Uint32(b)
	}
	return binary.LittleEndian.Uint32(b)
}

// take returns the next n bytes, which are valid until the following call.
func (v *variable) take(n int) []byte {
	v.buf = append(v.buf[:0], make([]byte, n)...)
	if v.err == nil {
		_, err := io.ReadFull(v.in, v.buf)
		v.fail(err)
	}
	v.offset += int64(n)
	return v.buf
}

func (v *variable) skipTo(offset int64) {
	if offset < v.offset || offset > maxVariable+16 {
		v.fail(errMalformed)
	}
	for v.err == nil && v.offset < offset {
		n, err := v.in.Discard(int(min(offset-v.offset, 1<<30)))
		v.offset += int64(n)
		v.fail(err)
	}
}

// finish reads past the last element, which checks the sum of a compressed variable.
func (v *variable) finish(end int64) {
	if v.skipTo(end); v.err == nil {
		if _, err := v.in.Peek(8); !errors.Is(err, io.EOF) {
			v.fail(err)
		}
	}
}

// An element is the tag of one whose content comes next.
type element struct {
	kind      uint32
	size, end int64 // end is the offset after its padding
}

func (v *variable) element() element {
	kind := v.uint32(v.take(4))
	if size := int64(kind >> 16); size > 0 { // A small one shares eight bytes with its tag.
		if size > 4 {
			v.fail(errMalformed)
		}
		return element{kind & 0xffff, min(size, 4), v.offset + 4}
	}
	size := int64(v.uint32(v.take(4)))
	return element{kind, size, v.offset + (size+7)&^7}
}

// content returns the first bytes of the next element, up to a limit.
func (v *variable) content(limit int64) (element, []byte) {
	e := v.element()
	b := v.take(int(min(e.size, limit)))
	v.skipTo(e.end)
	return e, b
}

func (v *variable) number(kind uint32) frames.Number {
	n, ok := numbers[kind]
	if !ok {
		v.fail(errMalformed)
		n = numbers[1]
	}
	n.BigEndian = v.bigEndian
	return n
}

// An array is the header of one whose content comes next. An empty one has no class.
type array struct {
	*variable
	name        string
	class       uint32
	complex     bool
	rows, count int64
	end         int64
}

func (v *variable) array() array {
	e := v.element()
	a := array{variable: v, end: v.offset + e.size}
	if e.kind != typeMatrix || e.size > maxVariable {
		v.fail(errMalformed)
	}
	if v.err != nil || e.size == 0 {
		return a
	}
	if _, flags := v.content(4); len(flags) == 4 {
		a.class, a.complex = v.uint32(flags)&0xff, v.uint32(flags)&flagComplex != 0
	}
	if a.class > classUint64 {
		return a // Objects and functions have no dimensions.
	}
	_, dims := v.content(4 * 32)
	for a.count = 1; len(dims) >= 4; dims = dims[4:] {
		n := int64(min(v.uint32(dims), maxVariable))
		if a.count = min(a.count*n, maxVariable); a.rows == 0 {
			a.rows = n
		}
	}
	_, name := v.content(maxText)
	a.name = string(name)
	return a
}

func (a array) isNumeric() bool {
	return a.class >= classDouble && a.class <= classUint64 && !a.complex
}

// scalar returns the one number of an array, or NaN.
func (a array) scalar() float64 {
	if !a.isNumeric() || a.count != 1 {
		return math.NaN()
	}
	e, b := a.content(8)
	if n := a.number(e.kind); a.err == nil && len(b) >= n.Size {
		return n.Value(b)
	}
	return math.NaN()
}

// text returns a row of characters, or a number as text.
func (a array) text() string {
	if a.class != classChar || a.rows != 1 {
		if x := a.scalar(); !math.IsNaN(x) {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
		return ""
	}
	e, b := a.content(4 * maxText)
	n := a.number(e.kind)
	b = b[:min(len(b), maxText*n.Size)]
	if n.Size == 1 && utf8.Valid(b) {
		return strings.Trim(string(b), " \x00")
	}
	var units []uint16
	for ; len(b) >= n.Size; b = b[n.Size:] {
		if r := rune(min(max(n.Value(b), 0), utf8.MaxRune)); n.Size == 2 {
			units = append(units, uint16(r))
		} else {
			units = utf16.AppendRune(units, r)
		}
	}
	return strings.Trim(string(utf16.Decode(units)), " \x00")
}

// fields calls visit for each field of each element of a struct array, in order. What visit
// does not read is passed over.
func (a array) fields(most int64, visit func(i int, field array)) {
	if a.class != classStruct || a.count == 0 {
		return
	}
	width := 0
	if _, b := a.content(4); len(b) == 4 {
		width = int(min(a.uint32(b), maxFieldList))
	}
	e, list := a.content(maxFieldList)
	var names []string
	for ; width > 0 && len(list) >= width; list = list[width:] {
		name, _, _ := bytes.Cut(list[:width], []byte{0})
		names = append(names, string(name))
	}
	if a.count > most || e.size > maxFieldList || a.count*int64(len(names)) > maxFields {
		a.fail(fmt.Errorf("%s has %d elements of %d fields, which passes the limit of %d elements or %d fields in all", a.name, a.count, len(names), most, maxFields))
	}
	for i := 0; i < int(min(a.count, most)); i++ {
		for _, name := range names {
			field := a.array()
			if field.name = name; a.err != nil {
				return
			}
			visit(i, field)
			a.skipTo(field.end)
		}
	}
}
