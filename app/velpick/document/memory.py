from velpick.workflows.allocator import give_back_memory as give_back_memory
