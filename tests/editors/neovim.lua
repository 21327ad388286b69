-- Edits sample.fopl in headless Neovim, through the plugin. FOPL names the binary.

local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 10), "gave up waiting for " .. what)
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), "\n")
end

local function go_to(pattern)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  assert(vim.fn.search(pattern) > 0, pattern)
end

local function has_verdict(title)
  local marks = vim.api.nvim_buf_get_extmarks(0, vim.api.nvim_create_namespace("fopl"), 0, -1, { details = true })
  return #marks == 1 and marks[1][4].virt_text[1][1]:find(title, 1, true) == 1
end

local function wait_for_window(expected)
  wait_for("a window with " .. expected, function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      local is_floating = vim.api.nvim_win_get_config(window).relative ~= ""
      if is_floating and text(vim.api.nvim_win_get_buf(window)):find(expected, 1, true) then
        vim.api.nvim_win_close(window, true)
        return true
      end
    end
  end)
end

local function run()
  local status
  require("fopl").setup({ cmd = { vim.env.FOPL, "lsp" }, on_exit = function(code) status = code end })
  vim.cmd("edit sample.fopl")
  wait_for("the proof", function() return has_verdict("✓ proved") end)
  assert(vim.fn.synIDattr(vim.fn.synID(2, 1, 1), "name") == "foplDeclaration")

  vim.cmd([[4s/double n/doubel n/]])
  wait_for("the error", function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  assert(found.code == "unknown-name" and vim.fn.getline(4):sub(found.col + 1, found.end_col) == "doubel")

  go_to("doubel")
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.lsp.buf.code_action()
  wait_for("the repair", function() return text():find("double n ≡", 1, true) and #vim.diagnostic.get(0) == 0 end)

  go_to("double n")
  vim.lsp.buf.hover()
  wait_for_window("Twice its argument.")

  vim.lsp.buf.rename("twofold")
  wait_for("the new name", function() return text():find("fun twofold %(.*定理 %-} twofold n ≡") end)

  vim.cmd("FoplEqual twofold (n + 1) === twofold n + 2")
  wait_for_window("proved")
  vim.cmd("FoplGoal")
  wait_for_window("twofold n ≡ 2 * n")

  vim.cmd([[2s/n + n/n + 1/]])
  wait_for("the counterexample", function() return has_verdict("✗ refuted by n = ") end)

  vim.lsp.stop_client(vim.lsp.get_active_clients())
  wait_for("the server to end", function() return status ~= nil end)
  assert(status == 0, status)
end

local is_ok, failure = xpcall(run, debug.traceback)
io.stdout:write(is_ok and "passed\n" or failure .. "\n" .. text() .. "\n")
vim.cmd(is_ok and "qall!" or "cquit")
