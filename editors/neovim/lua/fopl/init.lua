-- Starts `fopl lsp` for FOPL buffers, in Neovim 0.7 and later.

local commands = require("fopl.commands")

local M = {}

local namespace = vim.api.nvim_create_namespace("fopl")
local highlights = { pending = "Comment", proved = "DiagnosticInfo", refuted = "DiagnosticError", unknown = "DiagnosticWarn" }

--- The id of the client of each root folder.
local clients = {}

local function show_verdicts(_, notice)
  local buffer = vim.uri_to_bufnr(notice.uri)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for _, it in ipairs(notice.verdicts) do
    if it.range.start.line < vim.api.nvim_buf_line_count(buffer) then
      local mark = { virt_text = { { it.title, highlights[it.verdict] } } }
      vim.api.nvim_buf_set_extmark(buffer, namespace, it.range.start.line, 0, mark)
    end
  end
end

--- The repository that holds a file, or else its folder.
local function root_of(path)
  local folder = vim.fn.fnamemodify(path, ":p:h")
  local ancestor = folder
  while vim.fn.getftype(ancestor .. "/.git") == "" do
    local parent = vim.fn.fnamemodify(ancestor, ":h")
    if parent == ancestor then
      return folder
    end
    ancestor = parent
  end
  return ancestor
end

local function attach(buffer, options)
  local config = vim.tbl_deep_extend("force", {
    name = "fopl",
    cmd = { "fopl", "lsp" },
    root_dir = root_of(vim.api.nvim_buf_get_name(buffer)),
    init_options = { verdicts = true },
    handlers = { ["fopl/verdicts"] = show_verdicts },
    commands = commands.of_code_actions,
  }, options)
  if vim.fn.executable(config.cmd[1]) == 0 then
    local message = "fopl: cannot find the program %s; put it on your PATH, or give setup() a `cmd`"
    return vim.notify(message:format(config.cmd[1]), vim.log.levels.WARN)
  end
  local root = config.root_dir
  if not (clients[root] and vim.lsp.get_client_by_id(clients[root])) then
    clients[root] = vim.lsp.start and vim.lsp.start(config, { bufnr = buffer }) or vim.lsp.start_client(config)
  end
  if clients[root] then
    vim.lsp.buf_attach_client(buffer, clients[root])
    vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.bo[buffer].tagfunc = "v:lua.vim.lsp.tagfunc"
    commands.define(buffer)
  end
end

--- `options` add to the client's configuration: `cmd`, `on_attach`, `capabilities` and so on.
function M.setup(options)
  options = options or {}
  vim.api.nvim_create_autocmd("FileType", {
    group = vim.api.nvim_create_augroup("fopl", {}),
    pattern = "fopl",
    callback = function(event)
      if vim.bo[event.buf].buftype == "" then
        attach(event.buf, options)
      end
    end,
  })
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.bo[buffer].filetype == "fopl" and vim.bo[buffer].buftype == "" then
      attach(buffer, options)
    end
  end
end

return M
