-- A session in Neovim, through its own client. It prints what it sees, and saves the file.

---@param what string
---@param condition fun(): boolean
local function await(what, condition)
  assert(vim.wait(100000, condition, 10), "waited in vain for " .. what)
end

---@return table[]
local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

---@param method string
---@param word string a pattern, at whose start the cursor is put
---@param more table? further parameters
---@return any
local function ask(method, word, more)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(word) > 0, word)
  local parameters = vim.lsp.util.make_position_params(0, "utf-16")
  parameters.range = { start = parameters.position, ["end"] = parameters.position }
  parameters = vim.tbl_extend("force", parameters, more or {})
  local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, parameters, 100000)))
  return assert(response.result, vim.inspect(response))
end

local function session()
  await("an error", function() return #errors() > 0 end)
  io.write("error: ", errors()[1].lnum + 1, ": ", errors()[1].message:match("[^\n]*"), "\n")

  local fix = ask("codeAction", "sort", { context = { diagnostics = {} } })[1]
  io.write("fix: ", fix.title, "\n")
  vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
  await("no error", function() return #errors() == 0 end)

  io.write("hover: ", ask("hover", "double 1").contents.value:match("\n([^\n]*)"), "\n")
  io.write("definition: ", ask("definition", "double 1").range.start.line + 1, "\n")
  io.write("completion: ", ask("completion", "le 1").items[1].label, "\n")
  vim.lsp.util.apply_workspace_edit(ask("rename", "double 1", { newName = "twice" }), "utf-16")
  vim.lsp.util.apply_text_edits(ask("formatting", "main"), vim.api.nvim_get_current_buf(), "utf-16")
  vim.cmd("silent write")
end

local succeeded, problem = pcall(session)
io.stderr:write(succeeded and "" or tostring(problem))
vim.cmd(succeeded and "quitall!" or "cquit")
