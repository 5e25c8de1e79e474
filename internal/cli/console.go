package command

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	barSteps    = 10_000
	barInterval = 200 * time.Millisecond
)

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// console shares standard error between notes and a progress bar.
type console struct {
	mu    sync.Mutex
	w     io.Writer
	quiet bool
	bar   *progressbar.ProgressBar // nil when no bar is shown

	// The time left comes from the rate since the first report, so that work
	// recalled from a checkpoint does not count as speed.
	first, drawn time.Time
	firstDone    float64
}

func newConsole(w io.Writer, quiet bool) *console {
	c := &console{w: w, quiet: quiet}
	if !quiet && isTerminal(w) {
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
	if c.bar == nil || now.Sub(c.drawn) < barInterval || !(total > 0 && done >= 0) {
		return
	}
	c.drawn = now
	// A full bar would count as finished, and the total is only an estimate.
	_ = c.bar.Set(int(min(done/total*barSteps, barSteps-1)))
	c.bar.Describe(timeLeft(now.Sub(c.first).Seconds() * max(0, total-done) / (done - c.firstDone)))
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
		_, _ = fmt.Fprintln(c.w, "note:", asFlags(text))
	}
}

// endBar removes the bar for good.
func (c *console) endBar() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clear()
	c.bar = nil
}

func (c *console) clear() {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
}
