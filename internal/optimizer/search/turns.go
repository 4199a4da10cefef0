package search

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"sync"
	"time"

	"cutplan/internal/optimizer/problem"
)

// A turn starts short, so that every method gets going at once, and grows so
// that switching costs nothing.
const (
	shortestTurn = Millisecond / 2
	longestTurn  = 5 * Millisecond
)

// Method is one way to improve the findings.
type Method struct {
	Run func(*Task)
	// Share is its part of the threads' time, given the findings. While that is
	// zero it waits.
	Share func(Findings) float64
}

// Settings say how to run the methods.
type Settings struct {
	Threads int
	Seed    uint64
	// WorkLimit, if not zero, is the steps allowed to each thread. The threads
	// then take their turns in lockstep, so that the search repeats exactly.
	WorkLimit int64
	// Enough is asked after every turn whether to stop. It is told all the work
	// done, and how much of that it took to find the best solution.
	Enough func(f Findings, work, useful int64) bool
	// News, if not nil, hears of every better solution or bound, one at a time.
	News func(Findings)
}

// runner is a method under way.
type runner struct {
	Method
	task *Task
	next func() (struct{}, bool)
	stop func()
	// served is the time it has had, over its share. The least served goes next.
	served     float64
	busy, done bool
}

// turns is the state of one Run.
type turns struct {
	Settings
	problem      *problem.Problem
	runners      []*runner
	mutex        sync.Mutex
	freed        sync.Cond
	found        Findings
	work, useful int64
	// clock is how far service has got. A method that waited joins here.
	clock   float64
	over    bool
	failure error
}

// Run improves the findings until the context ends, the work is done or enough,
// or no method is left. A panic in a method is raised again in the caller.
func Run(ctx context.Context, p *problem.Problem, start Findings, methods []Method, settings Settings) Findings {
	s := &turns{Settings: settings, problem: p, found: start}
	s.freed.L = &s.mutex
	for k, method := range methods {
		s.runners = append(s.runners, s.newRunner(method, uint64(k)))
	}
	s.over = s.Enough(s.found, 0, 0)
	if s.WorkLimit > 0 {
		s.inLockstep(ctx)
	} else {
		var threads sync.WaitGroup
		for range s.Threads {
			threads.Go(func() { s.freely(ctx) })
		}
		threads.Wait()
	}
	for _, r := range s.runners {
		if r.stop(); s.failure == nil {
			s.collect(r, 0, 0)
		}
	}
	if s.failure != nil {
		panic(s.failure)
	}
	return s.found
}

func (s *turns) newRunner(method Method, index uint64) *runner {
	r := &runner{Method: method, task: NewTask(s.problem, 0, math.MaxInt64)}
	r.task.Rand = rand.New(rand.NewPCG(s.Seed, index))
	r.next, r.stop = iter.Pull(func(yield func(struct{}) bool) {
		defer func() {
			if cause := recover(); cause != nil {
				s.mutex.Lock()
				defer s.mutex.Unlock()
				s.failure, s.over = fmt.Errorf("%v\n%s", cause, debug.Stack()), true
			}
		}()
		r.task.pause = func() bool { return yield(struct{}{}) }
		method.Run(r.task)
	})
	return r
}

// freely is one thread's loop. It serves methods by the time that they take.
func (s *turns) freely(ctx context.Context) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	defer s.freed.Broadcast()
	for !s.over && ctx.Err() == nil {
		r, othersBusy := s.pick()
		if r == nil {
			if !othersBusy {
				return
			}
			s.freed.Wait()
			continue
		}
		s.mutex.Unlock()
		began := time.Now()
		work := r.turn()
		took := time.Since(began)
		s.mutex.Lock()
		s.collect(r, work, float64(took))
		s.freed.Broadcast()
	}
}

// inLockstep runs rounds of one turn to a thread, and collects them in order.
func (s *turns) inLockstep(ctx context.Context) {
	work := make([]int64, s.Threads)
	for spent := int64(0); spent < s.WorkLimit && !s.over && ctx.Err() == nil; {
		var round []*runner
		for range s.Threads {
			if r, _ := s.pick(); r != nil {
				round = append(round, r)
			}
		}
		if len(round) == 0 {
			return
		}
		var threads sync.WaitGroup
		for k, r := range round[1:] {
			threads.Go(func() { work[k+1] = r.turn() })
		}
		work[0] = round[0].turn()
		threads.Wait()
		longest := int64(1)
		for k, r := range round {
			s.collect(r, work[k], float64(work[k]))
			longest = max(longest, work[k])
		}
		spent += longest
	}
}

// pick readies the next method's turn.
func (s *turns) pick() (next *runner, othersBusy bool) {
	for _, r := range s.runners {
		othersBusy = othersBusy || r.busy
		if r.busy || r.done {
			continue
		}
		if r.Share(s.found) <= 0 {
			r.served = max(r.served, s.clock)
		} else if next == nil || r.served < next.served {
			next = r
		}
	}
	if next != nil {
		s.clock = next.served
		next.busy, next.task.found = true, s.found
		next.task.turnEnd = next.task.spent + min(shortestTurn+s.work/50, longestTurn)
	}
	return next, othersBusy
}

func (r *runner) turn() (work int64) {
	before := r.task.spent
	_, alive := r.next()
	r.done = !alive
	return r.task.spent - before
}

// collect takes over what a method found in a turn that cost so much.
func (s *turns) collect(r *runner, work int64, cost float64) {
	r.busy = false
	if share := r.Share(s.found); share > 0 {
		r.served += cost / share
	}
	s.work += work
	before := s.found.Best
	if s.found.merge(s.problem, r.task.found) {
		if s.found.Best != before {
			s.useful = s.work
		}
		if s.News != nil {
			s.News(s.found)
		}
	}
	s.over = s.over || s.Enough(s.found, s.work, s.useful)
}
