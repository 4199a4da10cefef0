package report

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"cutplan/internal/report/figure"
)

// checkApart fails if any two texts of a figure overlap, or one leaves a frame.
func checkApart(t *testing.T, where string, picture *figure.Figure, frame figure.Box) {
	t.Helper()
	const rounding = 0.02
	var texts []figure.Text
	var boxes []figure.Box
	for _, mark := range picture.Marks {
		for _, text := range mark.Texts {
			box := text.Box().Inset(rounding)
			if text.String == "" {
				continue
			}
			if !frame.Holds(box) {
				t.Errorf("%s: %q at %v leaves %v", where, text.String, box, frame)
			}
			for i, other := range boxes {
				if box.Overlaps(other) {
					t.Errorf("%s: %q overlaps %q", where, text.String, texts[i].String)
				}
			}
			texts, boxes = append(texts, text), append(boxes, box)
		}
	}
}

func TestTextKeepsToItsPart(t *testing.T) {
	documents := samples(t)
	for seed := range uint64(12) {
		documents[fmt.Sprint("seed ", seed)] = mixed(t, seed, 2)
	}
	for name, d := range documents {
		for step := range d.chosenSteps(Options{}) {
			for _, width := range []int{400, 1000} {
				picture := d.draw(step, SVGOptions{Cuts: true, Width: width}.look())
				checkApart(t, name, &picture.Figure, figure.Box{W: picture.Width, H: picture.Height})
				placements := step.pattern.Parts
				for _, mark := range picture.Marks {
					if mark.Class != "part" {
						continue
					}
					p, placed := d.partByID[placements[0].ID], placements[0]
					placements = placements[1:]
					outline := picture.box(p.Box(placed)).Corners()
					if p.Outline != nil {
						outline = nil
						for _, corner := range p.Shape(placed) {
							outline = append(outline, picture.point(corner[0], corner[1]))
						}
					}
					for _, text := range mark.Texts {
						if !insidePolygon(text.Box(), outline) || text.Font.Size < smallestType {
							t.Errorf("%s: %q, in %g points, leaves part %s", name, text.String, text.Font.Size, p.key)
						}
					}
				}
			}
		}
	}
}

func TestInsidePolygon(t *testing.T) {
	ell := []figure.Point{{X: 0, Y: 0}, {X: 9, Y: 0}, {X: 9, Y: 3}, {X: 3, Y: 3}, {X: 3, Y: 9}, {X: 0, Y: 9}}
	for box, want := range map[figure.Box]bool{
		{X: 0, Y: 0, W: 9, H: 3}: true, {X: 1, Y: 4, W: 1, H: 4}: true,
		{X: 1, Y: 1, W: 3, H: 3}: false, {X: 5, Y: 5, W: 2, H: 2}: false, {X: 8, Y: 1, W: 1.5, H: 1}: false,
	} {
		if insidePolygon(box, ell) != want {
			t.Errorf("%v inside an L: want %v", box, want)
		}
	}
}

func TestSmallPartsGetTheirKeyAndLargeOnesTheirName(t *testing.T) {
	lettering := func(d *Document) (each map[string]int) {
		each = map[string]int{}
		for _, mark := range d.draw(d.Step(1), look{width: 520, height: 500}).Marks {
			if mark.Class == "part" {
				var words []string
				for _, text := range mark.Texts {
					words = append(words, text.String)
				}
				each[strings.Join(words, "|")]++
			}
		}
		return each
	}
	if got := lettering(smallParts(t)); got["A"] != 500 {
		t.Errorf("500 small parts are lettered %v", got)
	}
	if got := lettering(reel(t)); got["A|liner|9000 × 55"] != 20 {
		t.Errorf("the parts of a slender reel are lettered %v", got)
	}
	if got := lettering(kitchen(t)); got["B|Door|716 × 396 ↔"] != 6 {
		t.Errorf("the doors are not among %v", got)
	}
}

func TestEveryCutOfAnOrdinarySheetIsNumbered(t *testing.T) {
	d := kitchen(t)
	for step := range d.chosenSteps(Options{}) {
		if got := strings.Count(string(d.stepSVG(step, SVGOptions{Cuts: true})), `class="number"`); got != len(step.Cuts) {
			t.Errorf("step %d shows %d numbers for %d cuts", step.Number, got, len(step.Cuts))
		}
	}
}

// svgElement holds as much of an SVG as the tests read.
type svgElement struct {
	Class    string       `xml:"class,attr"`
	Width    float64      `xml:"width,attr"`
	Height   float64      `xml:"height,attr"`
	Points   string       `xml:"points,attr"`
	Children []svgElement `xml:",any"`
}

func shapesOf(t *testing.T, d *Document, class string) (found []svgElement) {
	t.Helper()
	var root svgElement
	if err := xml.Unmarshal([]byte(d.StepSVG(1, SVGOptions{Cuts: true})), &root); err != nil {
		t.Fatal(err)
	}
	for _, group := range root.Children {
		for _, child := range group.Children {
			if group.Class == class && (child.Width > 0 || child.Points != "") {
				found = append(found, child)
			}
		}
	}
	return found
}

func TestSVGIsToScale(t *testing.T) {
	d := kitchen(t)
	sheet, parts := shapesOf(t, d, "sheet")[0], shapesOf(t, d, "part")
	if scale := sheet.Width / 2800; len(parts) != 20 || math.Abs(sheet.Height/scale-2070) > 0.2 || math.Abs(parts[0].Width/scale-870) > 0.2 {
		t.Errorf("%d parts, the first %v on a sheet %v", len(parts), parts[0], sheet)
	}
	if outlines := shapesOf(t, shapes(t), "part"); len(strings.Fields(outlines[0].Points)) != 3 || len(strings.Fields(outlines[2].Points)) != 6 {
		t.Errorf("two triangles and an L are drawn as %v", outlines)
	}
}

func TestUsersTextStaysTextInSVGAndHTML(t *testing.T) {
	d := kitchen(t)
	for _, format := range []Format{SVG, HTML} {
		text := string(written(t, d, format, Options{}))
		if strings.Contains(text, "<script") || !strings.Contains(text, "&lt;script&gt;alert(") {
			t.Errorf("%s does not show the label as text", format)
		}
		for _, fetching := range []string{"src=", "url(", "<link", "@import", `href="http`} {
			if strings.Contains(text, fetching) {
				t.Errorf("%s holds %s", format, fetching)
			}
		}
	}
	for name, d := range samples(t) {
		decoder := xml.NewDecoder(strings.NewReader(string(written(t, d, SVG, Options{}))))
		var err error
		for err == nil {
			_, err = decoder.Token()
		}
		if !errors.Is(err, io.EOF) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
