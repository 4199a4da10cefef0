package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"cutplan/internal/cutting"
)

// A progressLine shows the time spent and the latest news on a terminal's last
// line. Anywhere else it shows nothing. Its methods are safe to call at once.
type progressLine struct {
	terminal *os.File
	start    time.Time
	limit    time.Duration

	mutex sync.Mutex
	news  string
	// shown is how many columns the line takes on the screen.
	shown int
	timer *time.Timer
}

const redrawEvery = 100 * time.Millisecond

// startProgress begins a progress line. A limit of zero is not shown.
func startProgress(w io.Writer, limit time.Duration) *progressLine {
	p := &progressLine{start: time.Now(), limit: limit}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.terminal, p.timer = file, time.AfterFunc(redrawEvery, p.redraw)
	}
	return p
}

// set replaces the news.
func (p *progressLine) set(news string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.news = printable(news)
}

// stop clears the line for good. Call it before printing anything else.
func (p *progressLine) stop() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.terminal != nil {
		p.timer.Stop()
		fmt.Fprintf(p.terminal, "\r%*s\r", p.shown, "")
		p.terminal = nil
	}
}

func (p *progressLine) redraw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.terminal == nil {
		return
	}
	spent := fmt.Sprintf("%.1fs", time.Since(p.start).Seconds())
	if p.limit > 0 {
		spent += " of " + p.limit.String()
	}
	line := []rune(spent + "  " + p.news)
	// A line that wraps could not be overwritten.
	if columns, _, err := term.GetSize(int(p.terminal.Fd())); err == nil && columns > 0 {
		line = line[:min(len(line), columns-1)]
		p.shown = min(p.shown, columns-1)
	}
	fmt.Fprintf(p.terminal, "\r%-*s", p.shown, string(line))
	p.shown = max(p.shown, len(line))
	p.timer.Reset(redrawEvery)
}

// standing puts a plan's value and bound in a few words: "waste 7.12%, bound 6.98%".
func standing(objective cutting.Objective, value, relativeWaste float64, bound *float64) string {
	text := "waste " + percent(relativeWaste)
	// Setup charges and fillers set the objective apart from the physical waste.
	if shown := figure(objective, value); shown != percent(relativeWaste) {
		text += fmt.Sprintf(", objective (%s) %s", objective, shown)
	}
	if bound != nil {
		text += ", bound " + figure(objective, *bound)
	}
	return text
}
