package cutting

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
)

// A shapeCheck checks the shaped parts inside their blanks. The blanks
// themselves are checked like rectangular parts.
type shapeCheck struct {
	job *Job
	// sound holds the arrangements that have passed, since plans repeat a few.
	sound map[string]bool
}

// A shapedCopy is a placement and the line of its part.
type shapedCopy struct {
	Placement
	part int
}

func (c *shapeCheck) check(sheet *Stock, s step, pattern *Pattern) error {
	var order []Rect
	var blanks map[Rect][]shapedCopy
	for i, placed := range pattern.Parts {
		if c.job.Parts[s.parts[i]].Outline == nil {
			continue
		}
		shaped := shapedCopy{placed, s.parts[i]}
		if err := c.checkCopy(sheet, shaped); err != nil {
			return fmt.Errorf("%s %w", c.describe(shaped), err)
		}
		if blanks == nil {
			blanks = map[Rect][]shapedCopy{}
		}
		if blanks[*placed.Blank] == nil {
			order = append(order, *placed.Blank)
		}
		blanks[*placed.Blank] = append(blanks[*placed.Blank], shaped)
	}
	for _, blank := range order {
		if err := c.checkBlank(blank, blanks[blank]); err != nil {
			return err
		}
	}
	return nil
}

func (c *shapeCheck) box(shaped shapedCopy) box {
	return c.job.Parts[shaped.part].Box(shaped.Placement).box()
}

func (c *shapeCheck) shape(shaped shapedCopy) Polygon {
	return c.job.Parts[shaped.part].Shape(shaped.Placement)
}

func (c *shapeCheck) describe(shaped shapedCopy) string {
	return c.job.describe(leaf{c.box(shaped), shaped.part})
}

func (c *shapeCheck) checkCopy(sheet *Stock, shaped shapedCopy) error {
	if shaped.Angle == nil || shaped.Blank == nil {
		return fmt.Errorf("has an outline, so it needs an %q and a %q", "angle", "blank")
	}
	angle, b := *shaped.Angle, c.box(shaped)
	switch {
	case !slices.Contains([]int{0, 90, 180, 270}, angle):
		return fmt.Errorf("has the angle %d, not 0, 90, 180 or 270", angle)
	case angle%180 != 0 && !c.job.Parts[shaped.part].CanRotate:
		return fmt.Errorf("may not rotate, but has the angle %d", angle)
	case angle%180 == 0 && shaped.Rotated:
		return fmt.Errorf("is called rotated, but has the angle %d", angle)
	case !shaped.Blank.box().holds(b) || !sheet.Usable().box().holds(b):
		return fmt.Errorf("leaves its blank at %s, or the usable sheet", shaped.Blank.box().low)
	}
	for _, defect := range sheet.Defects {
		d := defect.box()
		corners := Polygon{d.low, {d.high[xAxis], d.low[yAxis]}, d.high, {d.low[xAxis], d.high[yAxis]}}
		if b.overlaps(d, xAxis) && b.overlaps(d, yAxis) && !c.shape(shaped).Apart(corners, 0) {
			return fmt.Errorf("lies on a defect at %s", d.low)
		}
	}
	return nil
}

func (c *shapeCheck) checkBlank(blank Rect, copies []shapedCopy) error {
	var key []byte
	for _, shaped := range copies {
		for _, n := range []int64{int64(shaped.part), int64(*shaped.Angle), int64(shaped.X - blank.X), int64(shaped.Y - blank.Y)} {
			key = binary.AppendVarint(key, n)
		}
	}
	if c.sound[string(key)] {
		return nil
	}
	kerf := c.job.Rules.Kerf
	slices.SortStableFunc(copies, func(a, b shapedCopy) int { return cmp.Compare(a.X, b.X) })
	for i, a := range copies {
		if c.job.Rules.UniformStrips && a.part != copies[0].part {
			return errMixedStrip
		}
		around := c.box(a)
		around = box{Point{around.low[0] - kerf, around.low[1] - kerf}, Point{around.high[0] + kerf, around.high[1] + kerf}}
		for _, b := range copies[i+1:] {
			if b.X >= around.high[xAxis] {
				break
			}
			if around.overlaps(c.box(b), yAxis) && !c.shape(a).Apart(c.shape(b), kerf) {
				return fmt.Errorf("the outlines of %s and %s overlap or lack a kerf", c.describe(a), c.describe(b))
			}
		}
	}
	c.sound[string(key)] = true
	return nil
}
