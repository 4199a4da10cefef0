package cutting

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// The limits of a job.
const (
	MaxJobBytes      = 64 << 20
	MaxPartLines     = 20_000
	MaxStockLines    = 2_000
	MaxQuantity      = 1_000_000_000
	MaxLength        = 10_000_000 * Unit
	MaxOutlinePoints = 1_000
	// maxAmount keeps sums of sheets inside int64, and sums of money finite.
	maxAmount = 1e15
)

// Validate reports the first thing wrong with a job, as an InputError that
// names the field and its value.
func (j *Job) Validate() error {
	err := cmp.Or(
		oneOf("kind", j.Kind, Sheet, Linear),
		oneOf("objective", j.Objective, RelativeWaste, Waste, Sheets, Cost, Value),
	)
	if err != nil {
		return &InputError{Err: err}
	}
	if err := j.Rules.validate(); err != nil {
		return BadInput("rules.%w", err)
	}
	switch {
	case len(j.Parts) == 0:
		return BadInput("parts: the list is empty, so there is nothing to cut")
	case len(j.Parts) > MaxPartLines:
		return BadInput("parts: %d lines are more than the limit of %d", len(j.Parts), MaxPartLines)
	case len(j.Stock) > MaxStockLines:
		return BadInput("stock: %d lines are more than the limit of %d", len(j.Stock), MaxStockLines)
	}
	return cmp.Or(j.validateStock(), j.validateParts())
}

func (r Rules) validate() error {
	switch {
	case r.Stages < 0 || r.Stages == 1:
		return fmt.Errorf("stages %d must be 2 or more, or 0 for no limit", r.Stages)
	case r.MaxStrips > 0 && r.Stages != 2:
		return fmt.Errorf("max_strips %d needs stages 2, not %d", r.MaxStrips, r.Stages)
	case r.UniformStrips && r.Stages != 2:
		return fmt.Errorf("uniform_strips true needs stages 2, not %d", r.Stages)
	}
	return cmp.Or(
		upTo("kerf", r.Kerf, MaxLength),
		oneOf("first_cut", r.FirstCut, AlongLength, AlongWidth, AnyWay),
		upTo("max_parts", r.MaxParts, MaxQuantity),
		upTo("max_part_types", r.MaxPartTypes, MaxQuantity),
		upTo("max_strips", r.MaxStrips, MaxQuantity),
		upTo("max_open_stacks", r.MaxOpenStacks, MaxQuantity),
		upTo("setup_sheets", r.SetupSheets, MaxQuantity),
		upTo("book_height", r.BookHeight, MaxQuantity),
		upTo("min_offcut_length", r.MinOffcutLength, MaxLength),
		upTo("min_offcut_width", r.MinOffcutWidth, MaxLength),
	)
}

func (j *Job) validateStock() error {
	seen := make(map[string]int, len(j.Stock))
	priced := slices.IndexFunc(j.Stock, func(s Stock) bool { return s.Cost != nil })
	for i, s := range j.Stock {
		err := cmp.Or(newID(seen, "stock", s.ID, i), s.validate(j.Kind))
		if err == nil && j.Objective == Cost && priced >= 0 && s.Cost == nil {
			err = fmt.Errorf("cost is missing, but %q has the cost %v. Give a cost for every line or for none",
				j.Stock[priced].ID, *j.Stock[priced].Cost)
		}
		if err != nil {
			return BadInput("stock[%d] %q: %w", i, s.ID, err)
		}
	}
	return nil
}

func (s Stock) validate(kind Kind) error {
	t := s.Trim
	err := cmp.Or(
		validSize(kind, s.Length, s.Width),
		upTo("trim", min(t.Left, t.Right, t.Bottom, t.Top), MaxLength),
		upTo("trim", max(t.Left, t.Right, t.Bottom, t.Top), MaxLength),
		optionalUpTo("quantity", s.Quantity, maxAmount),
		optionalUpTo("cost", s.Cost, maxAmount),
	)
	switch usable := s.Usable(); {
	case err != nil:
		return err
	case usable.Length <= 0:
		return fmt.Errorf("trim %s and %s leaves nothing of the length %s", t.Left, t.Right, s.Length)
	case kind == Sheet && usable.Width <= 0:
		return fmt.Errorf("trim %s and %s leaves nothing of the width %s", t.Bottom, t.Top, s.Width)
	}
	for i, d := range s.Defects {
		err := cmp.Or(upTo("x", d.X, s.Length), positive("length", d.Length))
		if kind == Sheet {
			err = cmp.Or(err, upTo("y", d.Y, s.Width), positive("width", d.Width))
		}
		if err != nil {
			return fmt.Errorf("defects[%d].%w", i, err)
		}
	}
	return nil
}

func (j *Job) validateParts() error {
	seen := make(map[string]int, len(j.Parts))
	valued := slices.IndexFunc(j.Parts, func(p Part) bool { return p.Value != nil && !p.Filler })
	for i, p := range j.Parts {
		err := cmp.Or(newID(seen, "parts", p.ID, i), p.validate(j.Kind))
		if err == nil && j.Objective == Value && valued >= 0 && p.Value == nil && !p.Filler {
			err = fmt.Errorf("value is missing, but %q has the value %v. Give a value for every line or for none",
				j.Parts[valued].ID, *j.Parts[valued].Value)
		}
		if err != nil {
			return BadInput("parts[%d] %q: %w", i, p.ID, err)
		}
	}
	return nil
}

func (p Part) validate(kind Kind) error {
	minName := "min"
	if p.Min == p.Quantity {
		// Either may be the default of the other.
		minName = "quantity or min"
	}
	err := cmp.Or(
		validSize(kind, p.Length, p.Width),
		upTo(minName, p.Min, MaxQuantity),
		upTo("max", p.Max, MaxQuantity),
		optionalUpTo("value", p.Value, maxAmount),
	)
	switch {
	case err != nil:
		return err
	case p.Min > p.Max:
		return fmt.Errorf("min %d is more than max %d", p.Min, p.Max)
	case p.Quantity < p.Min || p.Quantity > p.Max:
		return fmt.Errorf("quantity %d is outside the band from min %d to max %d", p.Quantity, p.Min, p.Max)
	case p.Filler && p.Min > 0:
		return fmt.Errorf("filler true needs min 0, not %d", p.Min)
	case p.Outline == nil:
		return nil
	case kind == Linear:
		return errors.New("outline is given, but a linear job has no shapes")
	}
	if err := p.Outline.Check(p.Length, p.Width); err != nil {
		return fmt.Errorf("outline %w", err)
	}
	return nil
}

func newID(seen map[string]int, list, id string, index int) error {
	if id == "" {
		return errors.New("id is empty")
	}
	if first, ok := seen[id]; ok {
		return fmt.Errorf("duplicate id: %s[%d] has it too", list, first)
	}
	seen[id] = index
	return nil
}

func validSize(kind Kind, length, width Length) error {
	switch err := positive("length", length); {
	case err != nil:
		return err
	case kind == Linear && width != 0:
		return fmt.Errorf("width %s is given, but a linear job has no widths", width)
	case kind == Linear:
		return nil
	case width == 0:
		return errors.New(`width 0 must be more than 0. Only a job of kind "linear" has no widths`)
	}
	return positive("width", width)
}

func positive(name string, size Length) error {
	if size <= 0 {
		return fmt.Errorf("%s %s must be more than 0", name, size)
	}
	return upTo(name, size, MaxLength)
}

type amount interface {
	~int | ~int64 | ~float64
}

func upTo[T amount](name string, value, limit T) error {
	switch {
	case value < 0:
		return fmt.Errorf("%s %v must not be negative", name, value)
	case value <= limit:
		return nil
	}
	return fmt.Errorf("%s %v must be at most %v", name, value, limit)
}

func optionalUpTo[T amount](name string, value *T, limit T) error {
	if value == nil {
		return nil
	}
	return upTo(name, *value, limit)
}

func oneOf[T ~string](name string, value T, allowed ...T) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("%s %q is not one of %v", name, value, allowed)
}
