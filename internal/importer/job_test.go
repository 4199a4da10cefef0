package importer

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"cutplan/internal/cutting"
)

var today = time.Date(2027, time.January, 10, 0, 0, 0, 0, time.UTC)

func jobFiles(orders, stock, materials string) JobFiles {
	files := JobFiles{
		Orders: File{Name: "orders.csv", Content: strings.NewReader(orders)},
		Stock:  File{Name: "stock.csv", Content: strings.NewReader(stock)},
		Today:  today,
	}
	if materials != "" {
		files.Materials = File{Name: "materials.csv", Content: strings.NewReader(materials)}
	}
	return files
}

func partsOf(job *Job) string {
	var parts []string
	for _, p := range job.Parts {
		parts = append(parts, fmt.Sprintf("%s %vx%v %d-%d %v", p.ID, p.Length, p.Width, p.Min, p.Max, p.CanRotate))
	}
	return strings.Join(parts, "; ")
}

func TestJobFromLists(t *testing.T) {
	files := jobFiles("Part,Length,Width,Qty,Tolerance,Due,Status\n"+
		"Side,720,560,100,±7%,,\nSide,700,560,10,,2027-02-01,\nTop,80 cm,560,1,,,\nBack,1,1,1,,,on hold\n",
		"Material,Length,Width,Qty\nPly,2440,1220,\n", "")
	files.Rules, files.Trim = map[string]string{"kerf": "3,2", "over_pct": "10", "stages": "2"}, "1 cm"
	job, _, err := ReadJob(files)
	must(t, err)
	if got, want := partsOf(job), "Side (2) 700x560 10-11 true; Side (1) 720x560 93-107 true; Top 800x560 1-1 true"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if s := job.Stock[0]; job.Rules.Kerf.String() != "3.2" || job.Rules.Stages != 2 || s.Quantity != nil || s.Trim.Top != 10*cutting.Unit {
		t.Errorf("rules %+v, stock %+v", job.Rules, s)
	}
}

func TestJobTakesItsRulesFromTheMaterial(t *testing.T) {
	for code, want := range map[string]string{"OAK19": "sheet 4 Door 716x396 20-20 false", "rail": "linear 3 Rail 1164x0 12-12 false"} {
		files := jobFiles(Template(Orders), Template(Stock), Template(Materials))
		files.Material = code
		job, _, err := ReadJob(files)
		must(t, err)
		if got := fmt.Sprint(job.Kind, " ", job.Rules.Kerf, " ", partsOf(job)); got != want || len(job.Stock) != 1 {
			t.Errorf("got %s on %v, want %s", got, job.Stock, want)
		}
	}
	job, _, err := ReadJob(jobFiles("Part,L,W,Qty,Due\nSoon,7,5,2,2027-01-17\nLater,7,5,2,2027-01-18", "L,W,Qty,Offcut\n70,50,1,yes",
		"code,kerf,has_grain,horizon_days,fill_ahead,offcuts_first\nOak,4,yes,7,yes,yes"))
	must(t, err)
	if got := partsOf(job); got != "Soon 7x5 2-2 false; Later 7x5 0-2 false" || !job.Parts[1].Filler || !job.Stock[0].UseFirst {
		t.Errorf("got %s in %+v", got, job)
	}
}

func TestJobRefusals(t *testing.T) {
	const orders, stock = "Material,L,W,Qty\nOak,7,5,1", "Material,L,W,Qty\nOak,70,50,1"
	badFlag := jobFiles(orders, stock, "")
	badFlag.Rules = map[string]string{"kerf": "thin"}
	for want, files := range map[string]JobFiles{
		`"MDF18", "OAK19", "RAIL", and a plan is for one`:                 jobFiles(Template(Orders), Template(Stock), ""),
		`no stock of material "Ash", only of "Oak"`:                       jobFiles("Material,L,W,Qty\nAsh,7,5,1", stock, ""),
		`orders.csv line 2: material "Oka" is not known`:                  jobFiles("Material,L,W,Qty\nOka,7,5,1", stock, "code,kerf\nOak,4"),
		"stock.csv line 2: W \"y\" is not a number\norders.csv line 2: L": jobFiles("L,W,Qty\nx,5,1", "L,W,Qty\n70,y,1", ""),
		`--kerf "thin" is not a number`:                                   badFlag,
	} {
		if _, _, err := ReadJob(files); !cutting.IsBadInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
