-- Curry in Neovim 0.7 or later. Copy this file to ~/.config/nvim/plugin/.

--- One server for all files.
---@type integer?
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.curry", "*.lcurry" },
  callback = function(event)
    vim.bo[event.buf].filetype = "curry"
    vim.bo[event.buf].syntax = event.file:match("%.lcurry$") and "lhaskell" or "haskell"
    vim.bo[event.buf].commentstring = "-- %s"
    vim.bo[event.buf].expandtab = true
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    local server = { name = "curry", cmd = { "curry", "lsp" }, root_dir = vim.fn.getcwd() }
    if vim.lsp.start then
      vim.lsp.start(server, { bufnr = event.buf })
    else
      client = client or vim.lsp.start_client(server)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})

-- Semantic highlighting needs Neovim 0.9.
if vim.lsp.semantic_tokens then
  vim.api.nvim_set_hl(0, "@lsp.mod.free.curry", { italic = true, bold = true, default = true })
  vim.api.nvim_set_hl(0, "@lsp.mod.functionalPattern.curry", { underline = true, default = true })
end
