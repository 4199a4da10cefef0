package thesis

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"cutplan/internal/optimizer/simplex"
)

// Results are all the experiments.
type Results struct {
	Seed uint64 `json:"seed"`
	// Instances is the number drawn of each class.
	Instances   int          `json:"instances"`
	Example     []Relaxation `json:"example"`
	Growth      []Comparison `json:"growth"`
	Comparisons []Comparison `json:"comparisons"`
	Factors     []FactorRace `json:"factors"`
}

// Relaxation is one program's value on the 9 × 9 example.
type Relaxation struct {
	Program   string  `json:"program"`
	Sheets    float64 `json:"sheets"`
	Published float64 `json:"published"`
}

// Comparison is the three programs on the same instances of a class.
type Comparison struct {
	Class    Class   `json:"class"`
	Programs []Means `json:"programs"`
	// Remark is what the thesis reports where it has no table.
	Remark string `json:"remark,omitempty"`
}

// Means are one program's figures on a class.
type Means struct {
	Program string `json:"program"`
	Sheets  Figure `json:"sheets"`
	// Gain is the share of PROG1's sheets that the program saves.
	Gain       Figure `json:"gain"`
	Iterations Figure `json:"iterations"`
	Seconds    Figure `json:"seconds"`
}

// Figure is a mean over instances, with the thesis's if it prints one.
type Figure struct {
	Mean      float64  `json:"mean"`
	Deviation float64  `json:"deviation"`
	Published *float64 `json:"published"`
}

// FactorRace is PROG3 on the same instances with each form of the basis.
type FactorRace struct {
	Class Class `json:"class"`
	// Inverse and Cholesky are the mean seconds in the simplex, per pivot.
	Inverse  float64 `json:"inverse_seconds_per_pivot"`
	Cholesky float64 `json:"cholesky_seconds_per_pivot"`
	// Difference is the largest between the two optima, as a share of them.
	Difference float64 `json:"difference"`
}

// Run repeats the experiments on so many instances of each class, at least two.
// All but the times depend on the seed alone.
func Run(ctx context.Context, seed uint64, instances int) (*Results, error) {
	e := experiment{rand.New(rand.NewPCG(seed, 0)), instances}
	results := &Results{Seed: seed, Instances: instances}
	for n, g := range programs {
		out, err := g.relax(ctx, example, &simplex.Inverse{})
		if err != nil {
			return nil, err
		}
		results.Example = append(results.Example, Relaxation{g.name, out.sheets, examplePrinted[n]})
	}
	var err error
	if results.Growth, err = e.compareAll(ctx, growth); err != nil {
		return nil, err
	}
	if results.Comparisons, err = e.compareAll(ctx, comparisons()); err != nil {
		return nil, err
	}
	for _, parts := range []int{10, 20, 50, 100} {
		race, err := e.race(ctx, Class{50, 50, parts, independent, 5, 30})
		if err != nil {
			return nil, err
		}
		results.Factors = append(results.Factors, race)
	}
	return results, nil
}

type experiment struct {
	rng       *rand.Rand
	instances int
}

func (e experiment) compareAll(ctx context.Context, classes []published) ([]Comparison, error) {
	all := make([]Comparison, len(classes))
	for n, class := range classes {
		var outcomes [len(programs)][]outcome
		for range e.instances {
			in := class.class.draw(e.rng)
			for k, g := range programs {
				out, err := g.relax(ctx, in, &simplex.Inverse{})
				if err != nil {
					return nil, err
				}
				outcomes[k] = append(outcomes[k], out)
			}
		}
		all[n] = Comparison{Class: class.class, Remark: class.remark}
		for k := range programs {
			all[n].Programs = append(all[n].Programs, class.means(k, outcomes[k], outcomes[0]))
		}
	}
	return all, nil
}

// means sums up the kth program's outcomes, given PROG1's.
func (p published) means(k int, outcomes, first []outcome) Means {
	var sheets, gains, weights, iterations, seconds []float64
	for n, out := range outcomes {
		sheets, iterations = append(sheets, out.sheets), append(iterations, float64(out.iterations))
		seconds = append(seconds, out.elapsed.Seconds())
		// So weighted, the mean gain is that of the mean sheets, as in the thesis.
		gains, weights = append(gains, 1-out.sheets/first[n].sheets), append(weights, first[n].sheets)
	}
	figure := func(samples, weights, printed []float64) (f Figure) {
		if f.Mean, f.Deviation = stat.MeanStdDev(samples, weights); printed != nil {
			f.Published = &printed[k]
		}
		return f
	}
	var printedGains []float64
	for _, printed := range p.sheets {
		printedGains = append(printedGains, 1-printed/p.sheets[0])
	}
	return Means{
		Program: programs[k].name, Sheets: figure(sheets, nil, p.sheets), Gain: figure(gains, weights, printedGains),
		Iterations: figure(iterations, nil, p.iterations), Seconds: figure(seconds, nil, p.seconds),
	}
}

func (e experiment) race(ctx context.Context, class Class) (FactorRace, error) {
	// One of these takes as long as dozens of the thesis's.
	instances := max(1, e.instances/10)
	race, exact := FactorRace{Class: class}, programs[len(programs)-1]
	perPivot := func(out outcome) float64 {
		return out.simplex.Seconds() / float64((out.iterations+class.Parts)*instances)
	}
	for range instances {
		in := class.draw(e.rng)
		inverse, err := exact.relax(ctx, in, &simplex.Inverse{})
		if err != nil {
			return race, err
		}
		cholesky, err := exact.relax(ctx, in, &simplex.Cholesky{})
		if err != nil {
			return race, err
		}
		race.Inverse += perPivot(inverse)
		race.Cholesky += perPivot(cholesky)
		race.Difference = max(race.Difference, math.Abs(cholesky.sheets/inverse.sheets-1))
	}
	return race, nil
}
