package packing

import "cutplan/internal/optimizer/problem"

// move says where the next part goes.
type move int8

const (
	onStack move = iota
	newStack
	newStrip
	newSheet
)

// front is the edge between the cut and the free part of a sheet that is laid
// out in three stages, part by part. Strips follow one another along u, the
// stacks of a strip along v, and the parts of a stack along u again. The last
// strip and stack grow to hold what is put in them.
//
//	u1  ┌───────┬─────┬──────────┐
//	top │ done  ├─────┤   free   │
//	    │       │stack│          │
//	u0  ├───────┴─────┴──────────┤
//	    │ done  v0    v1         │
type front struct {
	u0, u1, top, v0, v1 int64
}

// board is a stock line, seen with its strips following one another along u.
type board struct {
	line, axis int
	u, v       int64
	// charge is that of a sheet, and rate that of a unit of its room.
	charge, rate float64
	defects      []problem.Defect
	// spare is where a row of counts holds the line's sheets.
	spare int
}

// corner is a place on the board in the sheet's own axes.
func (b *board) corner(u, v int64) pair {
	if b.axis == 0 {
		return pair{u, v}
	}
	return pair{v, u}
}

// after is the front once a part of the given size is added, ignoring defects.
func (f front) after(how move, u, v int64) front {
	switch how {
	case onStack:
		return front{f.u0, max(f.u1, f.top+u), f.top + u, f.v0, max(f.v1, f.v0+v)}
	case newStack:
		return front{f.u0, max(f.u1, f.u0+u), f.u0 + u, f.v1, f.v1 + v}
	default:
		return front{f.u1, f.u1 + u, f.u1 + u, 0, v}
	}
}

// around is after, with the part moved past any defects: up its stack, or else
// with its new stack along the strip, or with its new strip along the sheet.
// The front may then pass the board's edge.
func (f front) around(b *board, how move, u, v int64) front {
	next := f.after(how, u, v)
	at, size := b.corner(next.top-u, next.v0), b.corner(u, v)
	if hit(b.defects, at, size) == nil {
		return next
	}
	if how == onStack {
		f.top = slide(b.defects, at, size, b.axis)[b.axis]
		return f.after(onStack, u, v)
	}
	if along := slide(b.defects, at, size, 1-b.axis)[1-b.axis]; how == newStack || along+v <= b.v {
		next.v0, next.v1 = along, along+v
		return next
	}
	f.u1 = slide(b.defects, at, size, b.axis)[b.axis]
	return f.after(newStrip, u, v)
}

// key tells fronts apart.
func (f front) key() uint64 {
	return uint64(f.u1)*0x9e3779b97f4a7c15 + uint64(f.v1)*0xbf58476d1ce4e5b9 +
		uint64(f.top)*0x94d049bb133111eb + uint64(f.u0)*0x632be59bd9b4e019
}
