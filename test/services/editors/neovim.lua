-- Run inside Neovim by neovim.test.mjs. It writes what the editor shows to seen.json, and quits.
local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 50), "Timed out waiting for " .. what)
end

local function errors()
  return vim.tbl_map(function(each)
    return { line = each.lnum + 1, column = each.col + 1, code = each.code }
  end, vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }))
end

local function hover(word)
  vim.fn.search(word)
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  return client:request_sync("textDocument/hover", params, 60000).result.contents.value
end

local ok, problem = pcall(function()
  wait_for("an error", function() return #errors() > 0 end)
  local seen = { opened = errors(), hover = hover("agent) =>") }
  vim.api.nvim_buf_set_lines(0, 4, 5, true, { "export const more = both & route`/:id`;" })
  wait_for("the error of the edit", function() return #errors() > 0 and errors()[1].code ~= 2322 end)
  seen.edited = errors()
  vim.fn.writefile({ vim.json.encode(seen) }, "seen.json")
end)
if not ok then io.stderr:write(problem) end
vim.cmd(ok and "quitall!" or "cquit")
