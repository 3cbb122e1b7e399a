//go:build !linux || parker_pipe

package wake

const UsesPipe = true
