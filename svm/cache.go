package svm

import "github.com/vigil/vigil/internal/vec"

// A cache keeps the most recently used kernel rows of the active variables. It
// takes memory a block at a time, as it needs it. Rows get shorter as variables
// are set aside, so more of them fit.
type cache struct {
	blocks               [][]float64
	blockSize, maxBlocks int

	width  int    // values in a row
	slotOf []int  // by variable; 0 if it has no row
	slots  []slot // a ring in order of use; slots[0] is its head and has no row
	spare  []int  // slots that are out of the ring
}

type slot struct{ variable, older, newer int }

// cacheBlock is the number of values that a block aims at: 1 MiB.
const cacheBlock = 1 << 17

// newCache returns a cache for up to n variables that stays within the given
// size, except that it always has room for two rows.
func newCache(n, bytes int) *cache {
	width := vec.PanelCount(n)
	rows := max(2, min(n, bytes/8/width))
	perBlock := max(1, min(rows, cacheBlock/width))
	return &cache{blockSize: perBlock * width, maxBlocks: rows / perBlock}
}

// reset empties the cache and shapes it for n variables.
func (c *cache) reset(n int) {
	c.width = vec.PanelCount(n)
	c.slotOf = append(c.slotOf[:0], make([]int, n)...)
	c.slots, c.spare = append(c.slots[:0], slot{}), c.spare[:0]
}

// memory returns the values of slot s when rows have the given width.
func (c *cache) memory(s, width int) []float64 {
	perBlock := c.blockSize / width
	block, at := (s-1)/perBlock, (s-1)%perBlock*width
	if block == len(c.blocks) {
		c.blocks = append(c.blocks, make([]float64, c.blockSize))
	}
	return c.blocks[block][at : at+width]
}

// row returns the memory for the row of variable i, and whether it holds that
// row already. It stays valid during one more call.
func (c *cache) row(i int) (row []float64, filled bool) {
	s := c.slotOf[i]
	filled = s != 0
	if filled {
		c.unlink(s)
	} else {
		s = c.vacancy()
	}
	newest := c.slots[0].older
	c.slots[s] = slot{variable: i, older: newest}
	c.slots[newest].newer, c.slots[0].older = s, s
	c.slotOf[i] = s
	return c.memory(s, c.width), filled
}

// has reports whether the row of variable i is there.
func (c *cache) has(i int) bool { return c.slotOf[i] != 0 }

// capacity returns the number of rows that fit.
func (c *cache) capacity() int { return c.maxBlocks * (c.blockSize / c.width) }

// vacancy returns a spare slot, or else a new one, or else the oldest.
func (c *cache) vacancy() int {
	if len(c.spare) == 0 {
		if len(c.slots) <= c.capacity() {
			c.slots = append(c.slots, slot{})
			return len(c.slots) - 1
		}
		c.release(c.slots[c.slots[0].newer].variable)
	}
	s := c.spare[len(c.spare)-1]
	c.spare = c.spare[:len(c.spare)-1]
	return s
}

// release drops the row of variable i, which must have one.
func (c *cache) release(i int) {
	s := c.slotOf[i]
	c.unlink(s)
	c.slotOf[i], c.spare = 0, append(c.spare, s)
}

func (c *cache) unlink(s int) {
	older, newer := c.slots[s].older, c.slots[s].newer
	c.slots[older].newer, c.slots[newer].older = newer, older
}

// shrink keeps the rows and columns of the listed variables, which are in
// increasing order, and numbers them from zero.
func (c *cache) shrink(keep []int) {
	owner := make([]int, len(c.slots)) // one more than the new number
	for i, old := range keep {
		owner[c.slotOf[old]] = i + 1
	}
	oldWidth := c.width
	c.reset(len(keep))
	// Every value moves towards the start, so none is overwritten unread.
	for s := 1; s < len(owner); s++ {
		if owner[s] == 0 {
			continue
		}
		src := c.memory(s, oldWidth)
		dst, _ := c.row(owner[s] - 1)
		dst = dst[:len(keep)]
		for t, old := range keep {
			dst[t] = src[old]
		}
	}
}
