package checkpoint

import "maps"

// Retain drops every record but those whose keys are wanted. The format has no
// mark for a deleted record, so the next checkpoint writes the rest anew and then
// deletes the older files.
func (l *Ledger) Retain(wanted func(key string) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	held := len(l.contents.entries)
	maps.DeleteFunc(l.contents.entries, func(key string, _ entry) bool { return !wanted(key) })
	if len(l.contents.entries) == held {
		return
	}
	for _, f := range l.contents.files {
		f.sound = false
	}
	l.changed, l.complete = true, false
}
