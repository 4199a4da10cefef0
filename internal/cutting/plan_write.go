package cutting

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"strconv"
)

// MarshalJSON writes the plan as WritePlan does.
func (p Plan) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	err := WritePlan(&text, &p)
	return text.Bytes(), err
}

// WritePlan writes a plan's JSON for people and programs alike: its figures
// first, then a line for each part and each cut. Empty lists are [].
func WritePlan(w io.Writer, plan *Plan) error {
	// The patterns are written by hand: they can hold millions of numbers, and
	// their writing counts towards the time limit.
	type plain Plan
	head := plain(*plan)
	head.Progress = append([]Improvement{}, plan.Progress...)
	head.Short = append([]Shortage{}, plan.Short...)
	figures, err := json.MarshalIndent(struct {
		plain
		Patterns *struct{} `json:"patterns,omitempty"`
	}{plain: head}, "", "  ")
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	text := jsonText(bytes.TrimSuffix(figures, []byte("\n}"))).add(",\n  \"patterns\": [")
	for i, pattern := range plan.Patterns {
		if i > 0 {
			text = text.add(",")
		}
		if _, err := out.Write(text); err != nil {
			return err
		}
		text = text[:0].pattern(pattern)
	}
	if _, err := out.Write(text.add("]\n}\n")); err != nil {
		return err
	}
	return out.Flush()
}

type jsonText []byte

func (t jsonText) add(text string) jsonText { return append(t, text...) }

func (t jsonText) length(before string, l Length) jsonText { return l.appendTo(t.add(before)) }

func (t jsonText) integer(before string, n int64) jsonText {
	return strconv.AppendInt(t.add(before), n, 10)
}

func (t jsonText) quoted(before, text string) jsonText {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			escaped, _ := json.Marshal(text) // A string always marshals.
			return append(t.add(before), escaped...)
		}
	}
	return t.add(before).add(`"`).add(text).add(`"`)
}

func (t jsonText) pattern(p Pattern) jsonText {
	t = t.quoted("\n    {\"stock\": ", p.Stock).integer(`, "count": `, p.Count)
	t = appendList(t, "parts", p.Parts, jsonText.placement)
	if len(p.Cuts) > 0 {
		t = appendList(t, "cuts", p.Cuts, jsonText.cut)
	}
	if len(p.Offcuts) > 0 {
		t = appendList(t, "offcuts", p.Offcuts, jsonText.rect)
	}
	return t.add("}")
}

func appendList[T any](t jsonText, name string, list []T, item func(jsonText, T) jsonText) jsonText {
	t = t.quoted(",\n     ", name).add(": [")
	for i := range list {
		if i > 0 {
			t = t.add(",")
		}
		t = item(t.add("\n      "), list[i])
	}
	return t.add("]")
}

func (t jsonText) placement(p Placement) jsonText {
	t = t.quoted(`{"id": `, p.ID).length(`, "x": `, p.X).length(`, "y": `, p.Y)
	t = strconv.AppendBool(t.add(`, "rotated": `), p.Rotated)
	if p.Angle != nil {
		t = t.integer(`, "angle": `, int64(*p.Angle))
	}
	if p.Blank != nil {
		t = t.add(`, "blank": `).rect(*p.Blank)
	}
	return t.add("}")
}

func (t jsonText) cut(c Cut) jsonText {
	t = t.integer(`{"stage": `, int64(c.Stage)).length(`, "measure": `, c.Measure)
	t = t.length(`, "x1": `, c.X1).length(`, "y1": `, c.Y1).length(`, "x2": `, c.X2).length(`, "y2": `, c.Y2)
	if c.Reversed {
		t = t.add(`, "reversed": true`)
	}
	return t.add("}")
}

func (t jsonText) rect(r Rect) jsonText {
	return t.length(`{"x": `, r.X).length(`, "y": `, r.Y).length(`, "length": `, r.Length).length(`, "width": `, r.Width).add("}")
}
