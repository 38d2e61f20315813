from concurrent.futures import ThreadPoolExecutor

from kombu import Connection


def open_queue(folder):
    options = {"data_folder_in": str(folder), "data_folder_out": str(folder), "polling_interval": 0.001}
    connection = Connection(transport="config.runtime.transport:Transport", transport_options=options)
    return connection.SimpleQueue("jobs")


def test_messages_arrive_whole_and_once_while_others_are_being_written(tmp_path):
    def send(first):
        queue = open_queue(tmp_path)
        for number in range(first, first + 100):
            queue.put(number)

    reader = open_queue(tmp_path)
    with ThreadPoolExecutor() as senders:
        senders.map(send, [0, 100, 200])
        received = [reader.get(timeout=30) for _ in range(300)]
    for message in received:
        message.ack()
    assert sorted(message.payload for message in received) == list(range(300))
    assert list(tmp_path.iterdir()) == []


def test_a_message_emptied_by_a_power_cut_does_not_block_the_queue(tmp_path):
    (tmp_path / "0_cut.jobs.msg").touch()
    queue = open_queue(tmp_path)
    queue.put("next")
    message = queue.get(timeout=30)
    message.ack()
    assert message.payload == "next"
