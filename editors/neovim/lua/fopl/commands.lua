-- Questions about the scope at the cursor. Answers appear in a floating window.

local M = {}

local function execute(command, argument)
  argument.show = false
  vim.lsp.buf_request(0, "workspace/executeCommand", { command = command, arguments = { argument } }, function(failure, reply)
    if failure or not reply then
      return vim.notify("fopl: " .. (failure and failure.message or "there is no goal here"), vim.log.levels.WARN)
    end
    vim.lsp.util.open_floating_preview(vim.split(reply.text, "\n"), "fopl", { border = "rounded" })
  end)
end

local function ask(command, fields)
  execute(command, vim.tbl_extend("error", vim.lsp.util.make_position_params(0, "utf-16"), fields))
end

local function ask_equal(text)
  local left, right = text:gsub("===", "≡"):match("^(.-)≡(.*)$")
  if not left then
    return vim.notify("fopl: write two expressions, as in :FoplEqual x + 0 === x", vim.log.levels.WARN)
  end
  ask("fopl.equal", { left = left, right = right })
end

local questions = {
  FoplDerive = { "fopl.derive", "judgment" },
  FoplTyping = { "fopl.typing", "expression" },
  FoplPurity = { "fopl.purity", "expression" },
  FoplValue = { "fopl.evaluate", "expression" },
}

function M.define(buffer)
  local function define(name, nargs, run)
    vim.api.nvim_buf_create_user_command(buffer, name, function(call)
      run(call.args)
    end, { nargs = nargs })
  end
  define("FoplEqual", 1, ask_equal)
  define("FoplGoal", 0, function()
    ask("fopl.goal", {})
  end)
  for name, question in pairs(questions) do
    define(name, 1, function(text)
      ask(question[1], { [question[2]] = text })
    end)
  end
end

--- Code actions and lenses run these, so that their answers get a window too.
M.of_code_actions = {}
for _, name in ipairs({ "fopl.equal", "fopl.typing", "fopl.purity", "fopl.evaluate", "fopl.verdict" }) do
  M.of_code_actions[name] = function(command)
    execute(name, command.arguments[1])
  end
end

return M
