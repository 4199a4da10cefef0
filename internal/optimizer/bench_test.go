package optimizer

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"cutplan/internal/cutting"
)

// BenchmarkPlant shows the yield of a cabinet plant's night, by its order lines.
func BenchmarkPlant(b *testing.B) {
	run := func(job *cutting.Job, limit time.Duration) {
		b.Run(fmt.Sprint(len(job.Parts)), func(b *testing.B) {
			for b.Loop() {
				plan := solveAndVerify(b, job, Options{TimeLimit: limit, Threads: 2})
				b.ReportMetric(plan.Value, "sheets")
				b.ReportMetric(*plan.Bound, "bound")
				b.ReportMetric(plan.Progress[0].Seconds, "s-to-first-plan")
			}
		})
	}
	for _, name := range []string{"plant50", "plant200", "plant1000"} {
		run(readJob(b, "scale/"+name), 10*time.Second)
	}
	run(tenfold(readJob(b, "scale/plant1000")), time.Minute)
}

// tenfold has ten lines for each of a job's, with their lengths moved apart.
func tenfold(job *cutting.Job) *cutting.Job {
	rng, large := rand.New(rand.NewPCG(1, 1)), *job
	large.Parts = nil
	for k := range 10 * len(job.Parts) {
		part := job.Parts[k%len(job.Parts)]
		part.ID, part.Length = fmt.Sprint("P", k), part.Length+cutting.Length(rng.IntN(101)-50)*cutting.Unit
		large.Parts = append(large.Parts, part)
	}
	return &large
}
