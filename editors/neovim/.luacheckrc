-- Neovim runs LuaJIT, and gives scripts the table `vim`.
std = "luajit"
globals = { "vim" }
