package knapsack

// Top is the value to scale a full knapsack to. It leaves int32 room for
// values that were rounded up.
const Top = 1 << 30

// Table is the bounded knapsack for every capacity at once. It keeps a row for
// each choice, so that any first few items can be asked about and traced.
// The zero Table is ready for Reset, and reuses its memory.
type Table struct {
	// A row has a layer of cells for each limit on the number of copies taken,
	// or a single layer if there is no such limit.
	cells, layers int
	rows          []int32
	choices       []choice
}

// choice is a batch of copies, to take once or, if it repeats, any number of times.
type choice struct {
	id, copies, size int
	value            int32
	repeats          bool
}

// Reset empties the table. mostCopies limits the copies taken in all; zero is no limit.
func (t *Table) Reset(capacity, mostCopies int) {
	t.cells, t.layers = capacity+1, mostCopies+1
	t.choices, t.rows = t.choices[:0], t.rows[:0]
	clear(t.grow())
}

func (t *Table) grow() []int32 {
	width := t.cells * t.layers
	if n := len(t.rows) + width; n > cap(t.rows) {
		t.rows = append(make([]int32, 0, 2*n), t.rows...)
	}
	t.rows = t.rows[:len(t.rows)+width]
	return t.rows[len(t.rows)-width:]
}

// Add offers up to so many copies of an item, whose size is at least 1.
func (t *Table) Add(id, size int, value int32, copies int64) {
	fit := (t.cells - 1) / size
	if t.layers > 1 {
		fit = min(fit, t.layers-1)
	}
	if copies >= int64(fit) && fit > 1 {
		t.push(choice{id, 1, size, value, true})
		return
	}
	// Batches of 1, 2, 4… and the rest make up every count.
	for left, batch := int(min(copies, int64(fit))), 1; left > 0; left, batch = left-batch, 2*batch {
		batch = min(batch, left)
		t.push(choice{id, batch, batch * size, int32(batch) * value, false})
	}
}

func (t *Table) push(c choice) {
	t.choices = append(t.choices, c)
	dst := t.grow()
	src := t.rows[len(t.rows)-2*len(dst):][:len(dst)]
	switch {
	case t.layers > 1:
		copy(dst, src)
		if c.repeats {
			src = dst
		}
		for layer := c.copies; layer < t.layers; layer++ {
			cells := dst[layer*t.cells+c.size : (layer+1)*t.cells]
			MaxAdd(cells, cells, src[(layer-c.copies)*t.cells:], c.value)
		}
	case !c.repeats:
		Extend(dst, src, c.size, c.value)
	case c.size < lanes:
		copy(dst, src)
		Relax(dst, c.size, c.value)
	default:
		copy(dst[:c.size], src)
		MaxAdd(dst[c.size:], src[c.size:], dst, c.value)
	}
}

// Mark stands for the items added so far.
func (t *Table) Mark() int { return len(t.choices) }

// Work is the steps spent since Reset.
func (t *Table) Work() int { return len(t.rows)/10 + 30*len(t.choices) }

// Best is the most value within a capacity, from the items up to a mark.
func (t *Table) Best(mark, capacity int) int32 {
	return t.rows[(mark*t.layers+t.layers-1)*t.cells+capacity]
}

// Take is a number of copies of the item with an id.
type Take struct {
	ID, Copies int
}

// Trace appends the items that give Best, last added first. Where copies are
// limited, it leaves spare of them unused.
func (t *Table) Trace(takes []Take, mark, capacity, spare int) []Take {
	first, width := len(takes), t.cells*t.layers
	cell := max(0, t.layers-1-spare)*t.cells + capacity
	for {
		value := t.rows[mark*width+cell]
		if value == 0 {
			return takes
		}
		// A cell never falls from row to row: find the row in which it reached its value.
		for low := 0; mark-low > 1; {
			if middle := (low + mark) / 2; t.rows[middle*width+cell] == value {
				mark = middle
			} else {
				low = middle
			}
		}
		c := &t.choices[mark-1]
		if n := len(takes); n > first && takes[n-1].ID == c.id {
			takes[n-1].Copies += c.copies
		} else {
			takes = append(takes, Take{c.id, c.copies})
		}
		if cell -= c.size; t.layers > 1 {
			cell -= c.copies * t.cells
		}
		if !c.repeats {
			mark--
		}
	}
}
