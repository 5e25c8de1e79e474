// Package format numbers the layout of run folders, for all that reads a part of one.
package format

import "errors"

// Version is the format of checkpoints, and of the run folder around them.
const Version = 2

// ErrNewer matches the refusal of a format that this program does not know.
var ErrNewer = errors.New("use a newer membrane")
