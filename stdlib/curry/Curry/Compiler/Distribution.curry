--- The Curry system that runs the program.
---
--- Packages choose their code by the compiler's name and version, and stop at
--- one that they do not know. So these are those of the PAKCS whose language
--- this system accepts, as `__PAKCS__` is; the run-time system tells them apart.
module Curry.Compiler.Distribution
  ( curryCompiler, curryCompilerMajorVersion, curryCompilerMinorVersion
  , curryCompilerRevisionVersion
  , curryRuntime, curryRuntimeMajorVersion, curryRuntimeMinorVersion
  , baseVersion, installDir
  ) where

--- `"pakcs"`.
curryCompiler :: String
curryCompiler = "pakcs"

--- The three parts of the compiler's version, 3.10.0.
curryCompilerMajorVersion, curryCompilerMinorVersion,
  curryCompilerRevisionVersion :: Int
curryCompilerMajorVersion = 3
curryCompilerMinorVersion = 10
curryCompilerRevisionVersion = 0

--- `"native"`.
curryRuntime :: String
curryRuntime = "native"

--- The two parts of the run-time system's version.
curryRuntimeMajorVersion, curryRuntimeMinorVersion :: Int
curryRuntimeMajorVersion = 0
curryRuntimeMinorVersion = 1

--- The version of the package `base` whose interface this library has.
baseVersion :: String
baseVersion = "3.4.0"

--- A folder with `bin/curry`, `bin/pakcs-frontend` and the library's sources in
--- `lib`. It lies in the user's cache, and is made when it is first asked for.
installDir :: String
installDir = hostInstallation ()

hostInstallation :: () -> String
hostInstallation external
