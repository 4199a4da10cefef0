package report

import (
	"encoding/json"
	"os/exec"
	"slices"
	"testing"
)

// readDXF gives the entities of each layer, as the ezdxf library reads them.
func readDXF(t *testing.T, d *Document) (layers map[string][]string) {
	t.Helper()
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(t.Context(), python, "-c", "import ezdxf").Run() != nil {
			continue
		}
		if err := json.Unmarshal([]byte(run(t, python, "testdata/read_dxf.py", saved(t, d, DXF, Options{}))), &layers); err != nil {
			t.Fatal(err)
		}
		return layers
	}
	missing(t, "Python's ezdxf")
	return nil
}

func TestAnotherProgramReadsTheDXF(t *testing.T) {
	t.Parallel()
	d := kitchen(t)
	layers := readDXF(t, d)
	for layer, want := range map[string]int{"SHEET": 2, "PARTS": 26, "CUTS": len(d.Step(1).Cuts) + len(d.Step(2).Cuts), "OFFCUTS": 3, "DEFECTS": 1} {
		if len(layers[layer]) != want {
			t.Errorf("layer %s holds %d entities, want %d", layer, len(layers[layer]), want)
		}
	}
	for layer, want := range map[string]string{
		"SHEET": "0,0 2800,0 2800,2070 0,2070", "PARTS": "10,10 880,10 880,570 10,570", "CUTS": "10,570 2790,570", "TEXT": "Полка верхняя",
	} {
		if !slices.Contains(layers[layer], want) {
			t.Errorf("layer %s lacks %s: %q", layer, want, layers[layer])
		}
	}
}

func TestDXFHasTheOutlinesOfShapedParts(t *testing.T) {
	t.Parallel()
	want := []string{"0,0 1200,0 0,600", "1200,600 0,600 1200,0", "1200,0 2100,0 2100,200 1450,200 1450,600 1200,600"}
	if got := readDXF(t, shapes(t))["PARTS"]; !slices.Equal(got, want) {
		t.Errorf(" got %q\nwant %q", got, want)
	}
}

func TestDXFTextCannotStartACode(t *testing.T) {
	if got, want := dxfString("50%%d ^J\\P é\n0"), `50\U+0025\U+0025d \U+005EJ\U+005CP \U+00E9\U+000A0`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
