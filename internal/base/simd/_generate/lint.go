//go:build ruleguard

package main

// The linter's own rules, in internal/base/lintrules, need this package in each module that they check.
import _ "github.com/quasilyte/go-ruleguard/dsl"
