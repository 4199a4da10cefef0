package master

import "slices"

// A box holds each dual price near a first guess, by letting copies go missing
// at little more than that. Without it, a program that starts from a whole plan
// is so degenerate that its duals are useless for dozens of rounds.
// Wherever the solution leans on the box it gives way, so the optimum is the same.
type box struct {
	relaxation *Relaxation
	guess      []float64
	// margins are by item, as a share of the guess.
	margins []float64
}

const (
	firstMargin = 0.04
	marginGrows = 1.5
	// leastGuess, in sheets, lets the margin of an item that seemed free grow too.
	leastGuess = 0.01
)

func newBox(r *Relaxation, guess []float64) *box {
	b := &box{relaxation: r, guess: slices.Clone(guess), margins: make([]float64, len(guess))}
	for i := range guess {
		b.set(i, firstMargin)
	}
	return b
}

func (b *box) limit(item int) float64 {
	return b.guess[item] + b.margins[item]*max(b.guess[item], leastGuess)
}

func (b *box) set(item int, margin float64) {
	r := b.relaxation
	if b.margins[item] = margin; r.missing[item] != noRow {
		r.Program.SetCost(r.missing[item], min(b.limit(item), r.weights.Penalty[item]))
	}
}

// giveWay widens the margins that the last solution leans on, and returns what
// it paid for that. Wide margins grow faster, so that it soon ends.
func (b *box) giveWay() (paid float64) {
	r := b.relaxation
	for i, column := range r.missing {
		if column != noRow && b.limit(i) < r.weights.Penalty[i] && r.Program.Value(column) > Whole {
			paid += b.limit(i) * r.Program.Value(column)
			b.set(i, b.margins[i]*(marginGrows+b.margins[i]))
		}
	}
	return paid
}

// remove puts the true penalties back. A solution that does not lean on the box stays optimal.
func (b *box) remove() {
	r := b.relaxation
	for i, column := range r.missing {
		if column != noRow {
			r.Program.SetCost(column, r.weights.Penalty[i])
		}
	}
}
