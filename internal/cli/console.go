package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	barSteps    = 10_000
	barInterval = 200 * time.Millisecond

	// In a log, each wait for a line of progress is twice the last, up to a limit.
	firstLineWait   = 10 * time.Second
	longestLineWait = 10 * time.Minute
)

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// console shares standard error between notes and progress, which is a bar on a
// terminal and a line now and then anywhere else.
type console struct {
	mu     sync.Mutex
	w      io.Writer
	quiet  bool
	events bool                     // progress goes to another program
	bar    *progressbar.ProgressBar // nil when no bar is shown

	// The time left comes from the rate since the first report, so that work
	// recalled from a checkpoint does not count as speed.
	first, drawn time.Time
	firstDone    float64

	started, lineDue time.Time
	lineWait         time.Duration // 0 when no lines are written
}

func newConsole(w io.Writer, quiet bool) *console {
	c := &console{w: w, quiet: quiet, started: time.Now()}
	switch {
	case quiet:
	case servesProgram():
		c.events = true
	case !isTerminal(w):
		c.lineWait, c.lineDue = firstLineWait, c.started.Add(firstLineWait)
	default:
		c.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(w), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionUseANSICodes(true))
	}
	return c
}

func (c *console) progress(done, total float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	if c.first.IsZero() || done < c.firstDone {
		c.first, c.drawn, c.firstDone = now, now, done
	}
	drawBar := (c.bar != nil || c.events) && now.Sub(c.drawn) >= barInterval
	writeLine := c.lineWait > 0 && !now.Before(c.lineDue)
	if !drawBar && !writeLine || !(total > 0 && done >= 0) {
		return
	}
	// A full bar would count as finished, and the total is only an estimate.
	fraction := min(done/total, 0.999)
	if c.events {
		c.drawn = now
		sendEvent(c.w, "progress", fraction)
		return
	}
	left := timeLeft(now.Sub(c.first).Seconds() * max(0, total-done) / (done - c.firstDone))
	if drawBar {
		c.drawn = now
		_ = c.bar.Set(int(fraction * barSteps))
		c.bar.Describe(left)
		return
	}
	c.lineWait = min(2*c.lineWait, longestLineWait)
	c.lineDue = now.Add(c.lineWait)
	line := fmt.Sprintf("progress: %.1f%% after %v, %s", 100*fraction, now.Sub(c.started).Round(time.Second), left)
	_, _ = fmt.Fprintln(c.w, strings.TrimSuffix(line, ", "))
}

func timeLeft(seconds float64) string {
	const day = 24 * 60 * 60
	switch {
	case seconds < 2*day:
		return fmt.Sprintf("about %v left", time.Duration(seconds+1)*time.Second)
	case seconds < 1e6*day:
		return fmt.Sprintf("about %.0f days left", seconds/day)
	}
	return ""
}

// note prints a line where the bar was; the next report draws the bar again.
func (c *console) note(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.quiet {
		c.clear()
		say(c.w, "note", "note", text)
	}
}

// endBar ends all reports of progress.
func (c *console) endBar() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clear()
	c.bar, c.lineWait, c.events = nil, 0, false
}

func (c *console) clear() {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
}
