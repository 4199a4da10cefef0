package cutting

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const smallJob = `{"kind": "sheet", "objective": "cost",
 "rules": {"kerf": 3.2},
 "stock": [{"id": "full", "length": 2800, "width": 2070, "trim": 10}],
 "parts": [{"id": "Tür \"1\"", "length": 716, "width": 396, "quantity": 200}]}`

func TestReadJobFillsInDefaults(t *testing.T) {
	job := mustJob(t, `{"rules": null, "stock": [{"id": "s", "length": 9, "width": 8, "quantity": null, "trim": [1, 2, 3, 4]}],
		"parts": [{"id": "a", "length": 2, "width": 1, "quantity": 5.0}, {"id": "b", "length": 2, "width": 1, "min": 3, "max": 1e3}]}`)
	want := &Job{
		Kind: Sheet, Objective: RelativeWaste, Rules: Rules{Stages: 3, FirstCut: AnyWay, TrimCut: true, BookHeight: 1},
		Stock: []Stock{{ID: "s", Length: 9 * Unit, Width: 8 * Unit, Trim: Trim{Unit, 2 * Unit, 3 * Unit, 4 * Unit}}},
		Parts: []Part{
			{ID: "a", Length: 2 * Unit, Width: Unit, Min: 5, Max: 5, Quantity: 5},
			{ID: "b", Length: 2 * Unit, Width: Unit, Min: 3, Max: 1000, Quantity: 3},
		},
	}
	if !reflect.DeepEqual(job, want) {
		t.Errorf("got %+v\nwant %+v", job, want)
	}
}

func TestEveryFieldOfAJobSurvivesItsJSON(t *testing.T) {
	job := mustJob(t, `{"objective": "value", "rules": {"kerf": 0.000001, "stages": 2, "first_cut": "width", "trim_cut": false,
		"max_parts": 1, "max_part_types": 2, "max_strips": 3, "uniform_strips": true, "max_open_stacks": 4, "setup_sheets": 0.1,
		"book_height": 5, "min_offcut_length": 6, "min_offcut_width": 7},
		"stock": [{"id": "s", "length": 9, "width": 8, "quantity": 0, "cost": 0, "trim": 1, "use_first": true,
			"defects": [{"x": 1, "y": 2, "length": 3, "width": 4}]}],
		"parts": [{"id": "<a>", "length": 2, "width": 1, "min": 0, "max": 9, "quantity": 5, "can_rotate": true, "value": 2.5,
			"priority": -3, "filler": true, "outline": [[0, 0], [2, 0], [0, 1]]}]}`)
	text, err := json.Marshal(job)
	var again Job
	if err == nil {
		err = json.Unmarshal(text, &again)
	}
	if err != nil || !reflect.DeepEqual(job, &again) {
		t.Errorf("%+v came back as %+v, %v", job, again, err)
	}
}

func TestReadJobInAnyEncoding(t *testing.T) {
	texts := []string{"\uFEFF" + smallJob, strings.ReplaceAll(smallJob, "\n", "\r\n") + "\r\n", strings.ReplaceAll(smallJob, "ü", `\u00fc`)}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			text, err := unicode.UTF16(order, mark).NewEncoder().String(smallJob)
			if err != nil {
				t.Fatal(err)
			}
			texts = append(texts, text)
		}
	}
	for _, text := range texts {
		if !reflect.DeepEqual(mustJob(t, text), mustJob(t, smallJob)) {
			t.Errorf("%q reads differently", text)
		}
	}
}

func TestReadJobNamesFieldAndValue(t *testing.T) {
	const second = `200}, {"id": "b", "length": 10, "width": 10, "min": 1, `
	for _, c := range []struct{ old, replacement, want string }{
		{smallJob, " \n", "the file is empty"},
		{smallJob, "[1]", "line 1: [1] is not an object"},
		{smallJob, `{"stock": [], "parts": []}`, "nothing to cut"},
		{smallJob, `{"parts": []}`, `"stock" is missing`},
		{`3.2}`, `3.2,}`, "line 2: not valid JSON"},
		{`200}]}`, `200}]`, "line 4: not valid JSON: unexpected end"},
		{`200}]}`, `200}]} {}`, "line 4: not valid JSON"},
		{`ü`, "\xfc", "line 4: the byte 0xFC is not UTF-8"},
		{`"sheet"`, `"reel"`, `kind "reel" is not one of [sheet linear]`},
		{`"sheet"`, `"linear"`, `stock[0] "full": width 2070 is given`},
		{`"cost"`, `"yield"`, `objective "yield"`},
		{`"kerf"`, `"Kerf"`, `line 2: rules: unknown field "Kerf", with the value 3.2`},
		{`3.2`, `3.2, "kerf": 4`, "rules.kerf: 4 is a second value"},
		{`3.2`, `"3.2"`, `rules.kerf: "3.2" is not a number`},
		{`3.2`, `-1`, "rules.kerf -1 must not be negative"},
		{`3.2`, `3.2, "stages": 1`, "rules.stages 1 must be 2 or more"},
		{`3.2`, `3.2, "max_strips": 4`, "rules.max_strips 4 needs stages 2, not 3"},
		{`3.2`, `3.2, "uniform_strips": true`, "uniform_strips true needs stages 2"},
		{`3.2`, `3.2, "trim_cut": 1`, "rules.trim_cut: 1 is not true or false"},
		{`3.2`, `3.2, "setup_sheets": 1e999`, "rules.setup_sheets: 1e999 is too large"},
		{`"trim": 10`, `"trim": 1035`, "leaves nothing of the width 2070"},
		{`"trim": 10`, `"trim": [1, 2, 3]`, "stock[0].trim: [1, 2, 3] is not"},
		{`"trim": 10`, `"quantity": -1`, "quantity -1 must not be negative"},
		{`"trim": 10`, `"defects": [{"x": 3000, "y": 0, "length": 5, "width": 5}]`, "defects[0].x 3000 must be at most 2800"},
		{`"trim": 10`, `"defects": [{"x": 30, "y": 0, "length": 5}]`, "defects[0].width 0 must be more than 0"},
		{`10}`, `10}, {"id": "full", "length": 1, "width": 1}`, `stock[1] "full": duplicate id`},
		{`10}`, `10}, {"id": "half", "length": 1, "width": 1, "cost": 5}`, `stock[0] "full": cost is missing`},
		{`716`, `0`, "length 0 must be more than 0"},
		{`716`, `10000000.5`, "length 10000000.5 must be at most 10000000"},
		{`716`, `716.0000001`, "line 4: parts[0].length: 716.0000001 has more than six decimals"},
		{`"width": 396, `, ``, "width 0 must be more than 0"},
		{`"quantity": 200`, `"max": 200`, `"quantity" or "min" is missing`},
		{`200`, `2.5`, "parts[0].quantity: 2.5 is not a whole number"},
		{`200`, `1000000001`, "1000000001 must be at most 1000000000"},
		{`200`, `200, "max": 150`, "min 200 is more than max 150"},
		{`200`, `200, "min": 190`, "quantity 200 is outside the band from min 190 to max 190"},
		{`200`, second + `"filler": true`, `parts[1] "b": filler true needs min 0, not 1`},
		{`200`, second + `"outline": [[0, 0], [10, 10], [10, 0], [0, 10]]`, "outline crosses itself"},
		{`200`, second + `"outline": [[0, 0], [10, 0], [10, 10], [5, 0], [0, 10]]`, "outline crosses itself"},
		{`200`, second + `"outline": [[0, 0], [5, 5], [10, 10]]`, "outline crosses itself"},
		{`200`, second + `"outline": [[0, 0], [11, 0], [0, 10]]`, "point [11, 0] outside"},
		{`200`, second + `"outline": []`, "at least three"},
		{`200`, second + `"outline": [[0, 0, 0]]`, "parts[1].outline[0]: [0, 0, 0] is not a point"},
	} {
		_, err := ReadJob(strings.NewReader(strings.Replace(smallJob, c.old, c.replacement, 1)))
		if !IsBadInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %q", c.replacement, err, c.want)
		}
	}
}

type spaces struct{}

func (spaces) Read(p []byte) (int, error) { return copy(p, strings.Repeat(" ", len(p))), nil }

func TestAnEndlessJobIsRefused(t *testing.T) {
	if _, err := ReadJob(spaces{}); !IsBadInput(err) || !strings.Contains(err.Error(), "limit of 64 MiB") {
		t.Errorf("got %v", err)
	}
}

// FuzzRead checks that nothing panics, and that a job which is read can be written and read again.
func FuzzRead(f *testing.F) {
	f.Add(smallJob, soundPlan)
	f.Add(soundJob, soundPlan)
	f.Fuzz(func(t *testing.T, jobText, planText string) {
		job, err := ReadJob(strings.NewReader(jobText))
		if err != nil {
			return
		}
		text, err := json.Marshal(job)
		if err != nil {
			t.Fatal(err)
		}
		mustJob(t, string(text))
		if plan, err := ReadPlan(strings.NewReader(planText)); err == nil && Verify(job, plan) == nil {
			if err := Verify(job, completed(t, job, plan.Patterns...)); err != nil && plan.ShortParts() == 0 {
				t.Fatal(err)
			}
		}
	})
}
